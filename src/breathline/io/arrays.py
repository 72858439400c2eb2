"""Many signals in one NPY file: written one by one, read as a memory map."""

import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io.atomic import atomic
from breathline.io.mapped import blocks_of, release_pages, track
from breathline.io.stored import damaged


class SeriesWriter:
    """Appends signals along axis 0. `facts` belongs in the index, for `open_series` to check."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._empty: Array | None = None
        self._count = 0
        self._crc = 0

    @property
    def facts(self) -> dict[str, Any]:
        return {"count": self._count, "crc32": self._crc, "row": _row(self._like)}

    @property
    def _like(self) -> Array:
        return np.empty(0, np.float32) if self._empty is None else self._empty

    def append(self, pieces: Signal | Iterable[Signal]) -> dict[str, Any]:
        """Store a signal, whole or in consecutive pieces, and return its columns of the index."""
        place: dict[str, Any] = {}
        for piece in blocks_of(pieces) if isinstance(pieces, Signal) else pieces:
            place = place or {
                "offset": self._count,
                "rate": float(piece.rate),
                "start_s": float(piece.start_s),
            }
            self._write(np.ascontiguousarray(piece.samples))
            release_pages()  # of the source that the piece was made from
        return {**place, "count": self._count - place["offset"]}

    def _write(self, samples: Array) -> None:
        if self._empty is None:
            self._empty = samples[:0].copy()
            self.write_header()
        if samples.shape[1:] != self._empty.shape[1:]:
            raise InputError(
                f"it has {samples.shape[1:] or 1} channels or values at each step, where the "
                f"recordings before it have {self._empty.shape[1:] or 1}. Give all recordings of a "
                "corpus the same channels (`audio_channel`)."
            )
        data = samples.astype(self._empty.dtype, copy=False).reshape(-1).data
        self._file.write(data)
        self._crc = zlib.crc32(data, self._crc)
        self._count += len(samples)

    def write_header(self) -> None:
        # NumPy leaves room in the header for axis 0 to grow, so it can be rewritten in place.
        header = np.lib.format.header_data_from_array_1_0(self._like)
        self._file.seek(0)
        np.lib.format.write_array_header_1_0(
            self._file, {**header, "shape": (self._count, *self._like.shape[1:])}
        )


def _row(values: Array) -> list[Any]:
    """The type and shape of one step, which the checksum of the values leaves out."""
    return [values.dtype.str, *values.shape[1:]]


@contextmanager
def write_series(path: Path) -> Iterator[SeriesWriter]:
    with atomic(path) as partial, partial.open("wb") as file:
        writer = SeriesWriter(file)
        yield writer
        writer.write_header()


def open_series(path: Path, facts: Mapping[str, Any], verify: bool = True) -> Array:
    """Map a file into memory. `verify` also reads it once, to compare its checksum."""
    try:
        values = np.lib.format.open_memmap(path, mode="r")
    except Exception as error:  # a damaged header fails in whichever way its parser meets it
        raise damaged(path, error) from None
    if len(values) != facts["count"]:
        raise damaged(path, "its length differs from the index beside it")
    if facts.get("row", _row(values)) != _row(values):  # optional in version 1
        raise damaged(path, "its type or width differs from the index beside it")
    if verify:
        crc = 0
        with path.open("rb") as file:
            file.seek(values.offset)
            while block := file.read(1 << 20):
                crc = zlib.crc32(block, crc)
        if crc != facts["crc32"]:
            raise damaged(path, "its checksum differs from the index beside it")
    track(values.base)
    return np.asarray(values)


def series_at(values: Array, row: Mapping[str, Any], prefix: str = "") -> Signal:
    """The signal that a row of the index points to."""
    first, count = int(row[f"{prefix}offset"]), int(row[f"{prefix}count"])
    return Signal(values[first : first + count], row[f"{prefix}rate"], row[f"{prefix}start_s"])
