"""Whether a WAV file's header tells the truth about the length of its audio."""

import re
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

_OPEN_ENDED = {0x7FFF0000, 0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF}
"""What programs put for the length when they write to a pipe."""
_MPEG_CODECS = {0x50, 0x55}
_TAGS = (b"ID3", b"TAG", b"APETAGEX")
_MAX_CHUNKS = 1000


@dataclass(frozen=True)
class WavLayout:
    stated_bytes: int | None
    """None if the header leaves the length open."""
    present_bytes: int
    """More than stated if audio goes on past the stated end."""
    mpeg: bool


def wav_layout(path: Path) -> WavLayout | None:
    """None if the file has no data chunk to be found."""
    total = path.stat().st_size
    with path.open("rb") as file:
        order = ">" if file.read(12).startswith(b"RIFX") else "<"
        codec, long_size = 0, None
        for _ in range(_MAX_CHUNKS):
            header = file.read(8)
            if len(header) < 8:
                break
            name, size = struct.unpack(f"{order}4sI", header)
            start = file.tell()
            if name == b"data":
                stated = long_size if size == 0xFFFFFFFF else size
                if stated is None or (long_size is None and _is_placeholder(size)):
                    return WavLayout(None, total - start, codec in _MPEG_CODECS)
                ends = start + stated <= total and _audio_ends(file, start + stated, total, order)
                return WavLayout(stated, stated if ends else total - start, codec in _MPEG_CODECS)
            body = file.read(16).ljust(16, b"\0")
            if name == b"fmt ":
                (codec,) = struct.unpack_from(f"{order}H", body)
            elif name == b"ds64":
                (long_size,) = struct.unpack_from("<Q", body, 8)
            file.seek(start + size + size % 2)
    return None


def _is_placeholder(size: int) -> bool:
    return any(0 <= marker - size < 64 for marker in _OPEN_ENDED)  # rounded down to whole frames


def _audio_ends(file: BinaryIO, position: int, total: int, order: str) -> bool:
    """Whether what follows `position` is nothing, padding, a tag or another chunk."""
    file.seek(position)
    rest = file.read(1 << 16)
    if len(rest) < 9 or (position + len(rest) == total and not any(rest)):
        return True
    for chunk in (rest, rest[1:]):  # with and without the byte that pads an odd length
        fits = struct.unpack_from(f"{order}I", chunk, 4)[0] <= total - position
        if chunk.startswith((*_TAGS, b"LIST")) or (re.match(rb"[\w ]{4}", chunk) and fits):
            return True
    return False
