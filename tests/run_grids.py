"""Run every table of each paper's config at toy size, offline, and check what comes out.

Each config gets the overlay of the same name in tests/grids/: one epoch on a few short simulated
recordings. The figures mean nothing. A run that is stopped goes on where it was.
"""

import argparse
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd
from helpers import ROOT, simulated_rows
from lookalikes import write_compare2020
from matplotlib.image import imread

from breathline import paths, read_audio
from breathline.dsp.resample import resample
from breathline.io.audio import write_audio
from breathline.io.events import read_events
from breathline.planning.config import Config, resolve
from breathline.planning.layers import merged, read_layer, shipped_files
from breathline.planning.plan import Plan
from breathline.studies.breath_id.postures import POSTURES

OVERLAYS = {path.stem: path for path in sorted(ROOT.glob("tests/grids/*.yaml"))}
KEYS = ["train_corpus", "system", "test_corpus"]
ROWS_ARE_NOT_CELLS = ("submission", "feature_differences")
HEIGHTS_PX = range(150, 3000)  # a notice is lower, and nobody reads a higher one


def config_files(paper: str) -> list[Path]:
    return [ROOT / f"configs/{paper}.yaml", OVERLAYS[paper]]


def toy_config(paper: str) -> Config:
    return resolve(merged(map(read_layer, [*shipped_files(ROOT), *config_files(paper)])))


def table_names(paper: str) -> list[str]:
    return list(read_layer(config_files(paper)[0])["tables"])


def write_breathbase(root: Path, cut: bool) -> None:
    """Three speakers, each with two breaths in each posture."""
    sessions = root.with_name("sessions")
    for row in simulated_rows(sessions, "postures", speakers=3, breaths=2):
        audio = read_audio(sessions / row["audio"], channel="all")
        speaker = 2 * chr(ord("a") + int(row["speaker"][1:]))
        source = f"{speaker}{POSTURES.index(row['posture']) + 1:02d}"
        pieces = {
            f"{source}_filt_{number:03d}_{start_s:08.4f}-0.2000": audio.crop(start_s, start_s + 0.2)
            for number, start_s in enumerate(read_events(sessions / row["events"]).start_s)
        }
        for name, piece in (pieces if cut else {source: audio}).items():
            write_audio(root / f"{name}.wav", resample(piece, 48000))


def write_lookalikes(config: Config, folder: Path) -> None:
    """Where the paper's config looks for the real corpora."""
    writers = {
        "BreathBase": partial(write_breathbase, cut=True),
        "BreathBase_recordings": partial(write_breathbase, cut=False),
        "ComParE2020_Breathing": partial(
            write_compare2020, counts={"train": 3, "devel": 2, "test": 2}
        ),
    }
    for root in {folder / entry["path"] for entry in config.corpora.values() if "path" in entry}:
        if not root.exists():
            shutil.rmtree(unfinished := root.with_name("unfinished"), ignore_errors=True)
            writers[root.name](unfinished)
            unfinished.rename(root)


def table_faults(path: Path, cells: list[tuple[str, str, str]]) -> Iterator[str]:
    if not path.exists():
        yield f"{path} was not built"
        return
    table = pd.read_csv(path)
    if table.empty:
        yield f"{path} has no rows"
    if cells:
        for cell in sorted(set(cells) - set(table[KEYS].itertuples(index=False, name=None))):
            yield f"{path} lacks a row for {cell}"
    for row in table.to_dict("records") if "difference_in" in table else ():
        if pd.isna(row[row["difference_in"]]):
            yield f"{path} has no {row['difference_in']} for {row['system']}"


def figure_faults(path: Path) -> Iterator[str]:
    if not path.exists():
        yield f"{path} was not drawn"
    elif (height := len(imread(path))) not in HEIGHTS_PX:
        yield f"{path} is {height} pixels high: only a notice, or too large to read"


def faults(paper: str, folder: Path) -> Iterator[str]:
    plan = Plan(toy_config(paper), ROOT / "workflow_scripts")
    for name in table_names(paper):
        table = plan.config.tables[name]
        cells = [] if table["kind"] in ROWS_ARE_NOT_CELLS else plan.cells(name)
        yield from table_faults(folder / paths.table(name), cells)
        for figure in table["figures"]:
            yield from figure_faults(folder / paths.figure(name, figure))


def run(paper: str, folder: Path, jobs: int) -> list[str]:
    folder.mkdir(parents=True, exist_ok=True)
    write_lookalikes(toy_config(paper), folder)
    command = [sys.executable, "-m", "snakemake", *table_names(paper), "--keep-going"]
    command += ["--snakefile", ROOT / "Snakefile", "--directory", folder, "--cores", str(jobs)]
    with (log := folder / "snakemake.log").open("w") as output:
        done = subprocess.run(
            [*command, "--configfile", *config_files(paper)], stdout=output, stderr=output
        )
    return [f"the workflow failed: see {log}"] * bool(done.returncode) + [*faults(paper, folder)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", nargs="*", help=f"of {', '.join(OVERLAYS)}; by default all")
    parser.add_argument("--directory", type=Path, default=ROOT / "results/grids")
    parser.add_argument("--jobs", "-j", type=int, default=1)
    args = parser.parse_args()
    if unknown := set(args.papers) - set(OVERLAYS):
        parser.error(f"tests/grids/ has no overlay for {', '.join(sorted(unknown))}")
    failed = False
    for paper in args.papers or OVERLAYS:
        print(f"{paper}: running {len(table_names(paper))} tables", flush=True)
        found = run(paper, args.directory.resolve() / paper, args.jobs)
        print("\n".join(found) or f"{paper}: every row and figure is there", flush=True)
        failed |= bool(found)
    sys.exit(failed)


if __name__ == "__main__":
    main()
