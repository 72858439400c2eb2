"""Whether an Ogg file is whole. libsndfile skips a bad page without a word, shifting the rest."""

import zlib
from pathlib import Path
from typing import Literal

_HEADER_BYTES = 27
_LAST_PAGE = 4
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def ogg_state(path: Path) -> Literal["whole", "unfinished", "irregular"]:
    """`irregular` is a damaged or missing page, or more than one stream (RFC 3533)."""
    closed, number = False, 0
    with path.open("rb") as file:
        while len(header := file.read(_HEADER_BYTES)) == _HEADER_BYTES:
            if closed and not header.startswith(b"OggS"):  # a tag or padding
                break
            if int.from_bytes(header[18:22], "little") != number:
                return "irregular"
            sizes = file.read(header[26])
            body = file.read(sum(sizes))
            if len(sizes) < header[26] or len(body) < sum(sizes):
                return "unfinished"
            if _checksum(header[:22] + bytes(4) + header[26:] + sizes + body) != header[22:26]:
                return "irregular"
            closed, number = bool(header[5] & _LAST_PAGE), number + 1
    return "whole" if closed else "unfinished"


def _checksum(page: bytes) -> bytes:
    """Ogg's CRC is zlib's with the bits in the other order, and without its two inversions."""
    crc = zlib.crc32(page.translate(_MIRRORED), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return crc.to_bytes(4, "big").translate(_MIRRORED)
