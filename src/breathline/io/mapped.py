"""Arrays that lie in files, and ways through them that keep a job's memory level."""

import mmap
import tempfile
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from weakref import WeakSet

import numpy as np

from breathline.dsp.blockwise import part
from breathline.dsp.signal import Array, Signal

BLOCK_VALUES = 1 << 21
"""Two minutes of mono audio at 16 kHz."""

_MAPS: WeakSet[Any] = WeakSet()
_LOCK = threading.Lock()


def track(read_only: Any) -> None:
    with _LOCK:
        _MAPS.add(read_only)


def release_pages() -> None:
    """Let go of what has been read from the tracked maps.

    The arrays stay valid: a page that is needed again comes back from the system's file cache.
    """
    if hasattr(mmap, "MADV_DONTNEED"):
        with _LOCK:
            for mapped in _MAPS:
                mapped.madvise(mmap.MADV_DONTNEED)


def blocks_of(signal: Signal) -> Iterator[Signal]:
    """Consecutive views, at least one. Those that have been passed leave memory again."""
    step = max(BLOCK_VALUES // max(signal.samples[:1].size, 1), 1)
    for first in range(0, max(len(signal), 1), step):
        if first:
            release_pages()
        yield part(signal, first, first + step)


def gathered(blocks: Iterable[Array], scratch: Path | None) -> Array:
    """Float32 blocks end to end, flat.

    Given a `scratch` folder, a long result lies there, read-only, in a file without a name.
    """
    buffer = bytearray()  # grows in place, so no second copy is needed
    for block in (rest := iter(blocks)):
        buffer += block.tobytes()
        if scratch and len(buffer) > 4 * BLOCK_VALUES:
            break
    else:
        return np.frombuffer(buffer, np.float32)
    with tempfile.TemporaryFile(dir=scratch) as file:
        file.write(buffer)
        for block in rest:
            file.write(block.tobytes())
            release_pages()  # of the source that the block was made from
        file.flush()
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    track(mapped)
    return np.frombuffer(mapped, np.float32)
