"""How the workflow grows: each stage with ten times the audio, and a dry run with many recordings.

Times are processor times of whole jobs, start-up included; memory is a job's peak resident size.
"""

import argparse
import csv
import json
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import measured

from breathline.io.audio import read_audio, write_audio
from breathline.studies.breathing.simulators import read

SNAKEFILE = Path(__file__).resolve().parents[1] / "Snakefile"
TABLE = "results/tables/cross_db.csv"
STAGES = {
    "prepare": "corpora/mine/shard-0",
    "features": "features/mine/logmel40/clean/shard-0",
    "train": "models/mine/lstm/fold-0",
    "predict": "predictions/mine/lstm/mine.parquet",
    "score": "scores/cross_db/mine/lstm/mine.parquet",
}


def snakemake(*words: str) -> list[str]:
    return [sys.executable, "-m", "snakemake", "-s", str(SNAKEFILE), "-j1", *words]


def write_study(
    folder: Path, rows: list[dict[str, str]], shards: int, table: dict[str, object]
) -> None:
    with (folder / "manifest.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    config = {
        "corpora": {"mine": {"manifest": "manifest.csv", "folds": 1, "shards": shards}},
        "systems": {"lstm": {"epochs": 3}},
        "tables": {"cross_db": {"train": ["mine"], "test": ["mine"], **table}},
    }
    (folder / "config.yaml").write_text(json.dumps(config))


def more_recordings(folder: Path) -> None:
    rows = read.write(read.Options(speakers=10, duration_s=120), folder)
    many = [r | {"recording": f"{r['recording']}_{i}"} for r in rows for i in range(10)]
    compare(folder, {"10 x 2 min": rows, "100 x 2 min": many})


def longer_recordings(folder: Path) -> None:
    rows = read.write(read.Options(speakers=4, duration_s=360), folder)
    compare(folder, {"4 x 6 min": rows, "4 x 60 min": [repeated(folder, row) for row in rows]})


def repeated(folder: Path, row: dict[str, str]) -> dict[str, str]:
    """The recording and its belt ten times over."""
    audio, belt = read_audio(folder / row["audio"]), pd.read_csv(folder / row["belt"])
    names = {column: f"long_{row[column]}" for column in ("audio", "belt")}
    write_audio(folder / names["audio"], audio.with_samples(np.tile(audio.samples, 10)))
    copies = [belt.assign(time_s=belt.time_s + i * audio.duration_s) for i in range(10)]
    pd.concat(copies).to_csv(folder / names["belt"], index=False, float_format="%.4f")
    return row | names | {"events": ""}


def compare(folder: Path, corpora: dict[str, list[dict[str, str]]]) -> None:
    results = []
    for rows in corpora.values():
        write_study(folder, rows, 1, {"systems": ["lstm"]})
        subprocess.run(snakemake(TABLE), cwd=folder, check=True, capture_output=True)
        logs = [(folder / f"results/logs/{name}.log").read_text() for name in STAGES.values()]
        results.append([measured(shlex.split(log.splitlines()[1]), folder) for log in logs])
    print("stage     ", *(f"{name:>15} " for name in corpora), "  time  memory")
    for name, (s, mb), (s10, mb10) in zip(STAGES, *results, strict=True):
        both = f"{s:5.1f} s {mb:4.0f} MB  {s10:5.1f} s {mb10:4.0f} MB"
        print(f"{name:10} {both}  {s10 / s:4.1f} x  {mb10 / mb:4.2f} x", flush=True)


def dry_run(folder: Path) -> None:
    rows = [
        {"recording": f"r{i}", "speaker": f"s{i // 10}", "audio": f"{i}.wav", "belt": f"{i}.csv"}
        for i in range(10_000)
    ]
    for row in rows:  # planning takes digests of the files, but does not decode them
        for column in ("audio", "belt"):
            (folder / row[column]).write_text(row[column])
    time.sleep(2.5)  # digests of files newer than this are not kept
    seconds = []
    for count in (100, 10_000):
        write_study(folder, rows[:count], 8, {})
        seconds.append([measured(snakemake("-n", TABLE), folder)[0] for _ in range(2)])
    for name, few, many in zip(("first", "later"), *seconds, strict=True):
        print(f"{name} dry run: 100 rows {few:.1f} s, 10,000 rows {many:.1f} s, {many / few:.1f} x")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (more_recordings, longer_recordings, dry_run)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(parts))
    only = parser.parse_args().only
    for part in [only] if only else parts:
        with tempfile.TemporaryDirectory() as temporary:
            parts[part](Path(temporary))
