"""Processor time of `snakemake -n all`, beside an earlier commit's, taken in turns.

The first run has nothing cached, so it imports every plug-in to learn its options.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from measuring import measured

ROOT = Path(__file__).resolve().parents[1]


def dry_run_s(checkout: Path, folder: Path) -> float:
    os.environ |= {"PYTHONPATH": str(checkout / "src"), "XDG_CACHE_HOME": str(folder / "cache")}
    words = ["--snakefile", str(checkout / "Snakefile"), "--dry-run", "all"]
    return measured([sys.executable, "-m", "snakemake", *words], folder)[0]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="5f6d24e")
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as before, tempfile.TemporaryDirectory() as study:
        archive = subprocess.check_output(["git", "archive", args.commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", before], input=archive, check=True)
        (_, first_s), *pairs = [
            (dry_run_s(Path(before), Path(before)), dry_run_s(ROOT, Path(study)))
            for _ in range(args.runs + 1)
        ]
    ratios = [now_s / before_s for before_s, now_s in pairs]
    before_s, now_s = map(median, zip(*pairs, strict=True))
    print(f"{args.commit}: {before_s:.2f} s; now: {now_s:.2f} s; the first time: {first_s:.1f} s")
    print(f"{median(ratios):.2f} times as long ({min(ratios):.2f} to {max(ratios):.2f})")
