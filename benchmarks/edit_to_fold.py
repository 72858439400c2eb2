"""The time from an edit of a model to its trained toy fold, against another checkout's.

Each checkout is copied, and trains the fold once. Then the two take turns: a line of the model is
changed, and Snakemake is asked for the fold. Times are by the clock, so use an idle machine.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONFIG = """
corpora:
  toy: {simulate: {style: read, speakers: 6, duration_s: 30}, folds: 1, shards: 1}
systems:
  built_in: {like: lstm, epochs: 3}
  own_file: {model: ./gru.py, epochs: 3, batch_size: 4}
"""
EDITED = {"built_in": "workflow/src/breathline/models/lstm.py", "own_file": "gru.py"}


def study(checkout: Path, folder: Path) -> Path:
    for name in ("src", "rules", "workflow_scripts", "envs", "profiles", "configs"):
        shutil.copytree(checkout / name, folder / "workflow" / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(checkout / name, folder / "workflow")
    shutil.copy(ROOT / "src/breathline/commands/study_template/gru.py", folder)
    (folder / "config.yaml").write_text(CONFIG, encoding="utf-8")
    for system in EDITED:
        train(folder, system)
    return folder


def train(folder: Path, system: str) -> float:
    target = f"results/models/toy/{system}/fold-0/model.json"
    before = (folder / target).read_bytes() if (folder / target).exists() else None
    start_s = time.monotonic()
    subprocess.run(
        [sys.executable, "-m", "snakemake", "-s", "workflow/Snakefile", "-j", "2", target],
        cwd=folder,
        env=os.environ | {"XDG_CACHE_HOME": str(folder / "cache")},
        check=True,
        capture_output=True,
    )
    took_s = time.monotonic() - start_s
    if (folder / target).read_bytes() == before:
        sys.exit(f"{system} was not trained again.")
    return took_s


def after_an_edit(folder: Path, system: str, number: int) -> float:
    with (folder / EDITED[system]).open("a", encoding="utf-8") as file:
        file.write(f"EDIT = {number}\n")
    return train(folder, system)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", type=Path, required=True, help="another checkout")
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folders = study(ROOT, Path(scratch, "a")), study(args.baseline, Path(scratch, "b"))
        for system in EDITED:
            pairs = [[after_an_edit(f, system, n) for f in folders] for n in range(args.repeats)]
            now_s, baseline_s = map(statistics.median, zip(*pairs, strict=True))
            ratios = [baseline / now for now, baseline in pairs]
            print(
                f"{system}: {now_s:.1f} s against {baseline_s:.1f} s, "
                f"{statistics.median(ratios):.2f} times as fast "
                f"({min(ratios):.2f} to {max(ratios):.2f} in {args.repeats} runs)"
            )


if __name__ == "__main__":
    main()
