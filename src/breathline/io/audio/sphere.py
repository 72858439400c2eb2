"""NIST SPHERE files that hold mu-law samples packed by Shorten, as LDC's telephone corpora do.

libsndfile reads the files that are not packed, and FFmpeg those with packed 16-bit samples.
"""

import io
import re
from collections.abc import Iterator
from pathlib import Path

import soundfile

from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.io import limits
from breathline.io.audio.stream import BLOCK_FRAMES, Stream, cut_off

_CODING = re.compile(rb"\nsample_coding +-s\d+ +(\S+)")


def packed_coding(head: bytes) -> str | None:
    """Such as `ulaw,embedded-shorten-v2.00`. None if this is not a packed SPHERE file."""
    coding = _CODING.search(head) if head.startswith(b"NIST_1A") else None
    return coding[1].decode("latin-1") if coding and b"embedded" in coding[1] else None


def sphere_stream(path: Path) -> Stream:
    import desphere

    try:
        header, data = desphere.read_sphere(path)
        count, rate = header.sample_count, max(header.sample_rate, 1)
        limits.check_length(path, count / rate, count, limits.MAX_SHORTEN_FRAMES)
        wav = io.BytesIO()
        desphere.transcode(header, data, wav)
        wav.seek(0)
        file = soundfile.SoundFile(wav)
    except InputError:
        raise
    except Exception as error:  # a damaged stream fails anywhere in the decoder
        raise InputError(
            f"{path}: is a packed SPHERE file that is damaged, or packed in an unknown way "
            f"({error}). Copy it again, or convert it with sph2pipe."
        ) from None

    def blocks(first: int) -> Iterator[Array]:
        file.seek(min(first, file.frames))
        yield from file.blocks(BLOCK_FRAMES, dtype="float32", always_2d=True)

    notes = [cut_off(file.frames / count)] if file.frames < count else []
    name = f"NIST SPHERE, {header.sample_coding}"
    return Stream(name, file.samplerate, file.channels, file.frames, False, blocks, notes)
