"""The feature cache: one NPY file and a Parquet index for each shard."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from breathline import paths
from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io.arrays import open_series, series_at, write_series
from breathline.io.stored import damaged, read_parquet, write_parquet
from breathline.options import Settings


@dataclass(frozen=True, eq=False)
class Item:
    """A recording, or an augmented copy of it, as a system sees it."""

    recording: Recording
    features: tuple[Signal, ...]
    augmentation: str = paths.CLEAN
    speed: float = 1.0
    """Time `t` of the features is time `t * speed` of the recording and its references."""


def write_cache(
    folder: Path,
    extracted: Iterable[tuple[Recording, float, Signal | Iterable[Signal]]],
    settings: Settings | None = None,
) -> None:
    """Store (recording, speed, features) as they come, the features whole or in pieces."""
    rows = []
    with write_series(folder / paths.VALUES) as values:
        for recording, speed, pieces in extracted:
            try:
                rows.append({"recording": recording.id, "speed": speed, **values.append(pieces)})
            except InputError as error:
                raise InputError(f"{recording.origin}: {error}") from None
    write_parquet(folder / paths.INDEX, pd.DataFrame(rows), values=values.facts, settings=settings)


def read_cache(shards: Sequence[str]) -> dict[str, tuple[Signal, float]]:
    """Each recording's memory-mapped features and speed, by id."""
    found = {}
    for folder in map(Path, shards):
        index = read_parquet(folder / paths.INDEX)
        values = open_series(folder / paths.VALUES, index.attrs["values"])
        for row in index.to_dict("records"):
            found[row["recording"]] = (series_at(values, row), row["speed"])
    return found


def read_items(
    recordings: Sequence[Recording], source: Mapping[str, Any], augmentation: str = paths.CLEAN
) -> list[Item]:
    """`source` names a `corpus`, its `shards`, and the `features` to read."""
    folders = [
        [paths.features(source["corpus"], name, augmentation, s) for s in source["shards"]]
        for name in source["features"]
    ]
    caches = [read_cache(shards) for shards in folders]
    items = []
    for recording in recordings:
        for shards, cache in zip(folders, caches, strict=True):
            if recording.id not in cache:
                raise damaged(Path(shards[0]).parent, f"it lacks recording {recording.id!r}")
        found = [cache[recording.id] for cache in caches]
        speed = found[0][1] if found else 1.0
        items.append(Item(recording, tuple(signal for signal, _ in found), augmentation, speed))
    return items
