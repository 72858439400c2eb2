"""A system's stored predictions as one frame, beside the reference and the manifest's columns."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from breathline import paths
from breathline.corpora.columns import describing, names_beside
from breathline.corpora.lung_values import is_missing
from breathline.corpora.prepared import Recording, read_recordings
from breathline.corpora.references import has_belt
from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.installation import require
from breathline.io.stored import read_json, read_parquet
from breathline.studies.breathing.scores import curves

_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?")  # 007 is an id


def load_predictions(
    results: Path | str,
    train: str,
    system: str,
    test: str | None = None,
    *,
    seed: int | None = None,
) -> pd.DataFrame:
    """What `system`, trained on the corpus `train`, predicted for `test`: by default, out of fold.

    A breathing system gives `recording`, `speaker`, `fold`, `time_s`, `prediction` and `belt`, and
    then the manifest's columns. Each time comes once, as it was scored: folds are averaged. With
    `repeats`, `prediction` is the first seed's, or that of `seed`, and `prediction_seed_N` each's.
    """
    require("pyarrow", "`load_predictions`")
    root, test = Path(results).expanduser(), test or train
    if not (root / "predictions").is_dir() and (root / "results/predictions").is_dir():
        root /= "results"
    read = cache(lambda name: _stored(root, train, name, test))
    first = read(system)
    listed = _below(root, paths.seeds(train, system))
    seeds: dict[str, str] = read_json(listed)["seeds"] if listed.exists() else {}
    if seed is not None and str(seed) not in seeds:
        have = f"Choose from: {', '.join(seeds)}" if seeds else "Build a table with its `repeats`"
        raise InputError(f"{system} on {train} has no seed {seed} in {root}. {have}.")
    recordings = _recordings(root, test)
    stored = first if seed is None else read(seeds[str(seed)])
    if gone := sorted(set(stored.recording) - set(recordings)):
        raise InputError(
            f"{root} has predictions for {gone[0]!r}, which is no longer in {test}. "
            "Run the workflow again."
        )
    if "time_s" not in stored:
        frame = stored
    else:
        others = {f"prediction_seed_{number}": curves(read(name)) for number, name in seeds.items()}
        frame = _aligned(stored, others, recordings)
    return _with_manifest(frame, list(recordings.values()))


def _below(root: Path, path: str) -> Path:
    return root / Path(path).relative_to("results")


def _stored(root: Path, train: str, system: str, test: str) -> pd.DataFrame:
    path = _below(root, paths.predictions(train, system, test))
    if path.is_file():
        return read_parquet(path)
    if not (root / "predictions").is_dir():
        raise InputError(f"{root} holds no predictions. Name the `results` folder of a study.")
    for what, name, found in (
        ("training corpus", train, path.parents[1]),
        ("system", system, path.parent),
    ):
        if not found.is_dir():
            known = ", ".join(sorted(one.name for one in found.parent.iterdir() if one.is_dir()))
            raise InputError(f"{found.parent} has no {what} {name!r}. Choose from: {known}.")
    known = ", ".join(sorted(one.stem for one in path.parent.glob("*.parquet")))
    raise InputError(
        f"{path.parent} has no predictions for {test!r}. Set `test` to one of: {known}."
    )


def _recordings(root: Path, corpus: str) -> dict[str, Recording]:
    """A lower `shards` leaves old ones behind, so the latest that holds a recording counts."""
    pattern = _below(Path(), f"{paths.prepared(corpus, '*')}/{paths.INDEX}")
    indexes = sorted(root.glob(str(pattern)), key=lambda path: path.stat().st_mtime_ns)
    if not indexes:
        raise InputError(f"{root} lacks the prepared corpus {corpus!r}. Run the workflow again.")
    return {r.id: r for r in read_recordings([index.parent for index in indexes])}


def _aligned(
    stored: pd.DataFrame,
    others: Mapping[str, Mapping[str, Signal]],
    recordings: Mapping[str, Recording],
) -> pd.DataFrame:
    outputs = {n: curves(stored, n) for n in map(str, stored) if n.startswith("prediction")}
    main, frames = outputs.pop("prediction"), []
    for name, folds in stored.groupby("recording").fold.unique().items():
        recording, curve = recordings[str(name)], main.get(str(name))
        if curve is None:
            raise InputError(f"The prediction for {recording.origin} is not a number throughout.")
        times, belt = _clock(curve, recording)
        columns = {
            "recording": name,
            "fold": folds[0] if len(folds) == 1 else None,
            "time_s": times,
            "prediction": curve.at(times, hold=True),
            "belt": belt,
        }
        for column, signals in (outputs | dict(others)).items():
            columns[column] = signals[str(name)].at(times, hold=True) if name in signals else np.nan
        frames.append(pd.DataFrame(columns).astype({"fold": "Int64"}))
    return pd.concat(frames, ignore_index=True)


def _clock(curve: Signal, recording: Recording) -> tuple[Array, Array]:
    """The times, and the belt at each. They are the belt's, and go on where it has ended."""
    if (belt := recording.belt) is None or not has_belt(recording):
        return curve.times, np.full(len(curve), np.nan)
    reach_s = belt.start_s - curve.start_s, curve.times[-1] - belt.times[-1]
    before, after = (max(int(seconds * belt.rate + 1e-6), 0) for seconds in reach_s)
    times = belt.start_s + np.arange(-before, len(belt) + after) / belt.rate
    return times, np.pad(belt.samples.astype(float), (before, after), constant_values=np.nan)


def _with_manifest(frame: pd.DataFrame, recordings: Sequence[Recording]) -> pd.DataFrame:
    ids = pd.Index([recording.id for recording in recordings])
    rows = ids.get_indexer(pd.Index(frame.recording))
    cells = pd.DataFrame(describing([{**r.labels, "data": r.data} for r in recordings]))
    frame.insert(1, "speaker", pd.Series([r.speaker for r in recordings]).array.take(rows))
    columns = pd.DataFrame({name: _typed(cells[name]) for name in cells}).iloc[rows]
    columns = columns.rename(columns=names_beside(list(frame), list(columns)))
    return pd.concat([frame, columns.reset_index(drop=True)], axis=1)


def _typed(cells: pd.Series) -> pd.Series:
    """Numbers, where all that is filled in is one."""
    known = cells[~cells.map(is_missing).astype(bool)]
    if len(known) and all(map(_NUMBER.fullmatch, known)):
        return pd.to_numeric(known).reindex(cells.index)
    return cells.where(cells != "")
