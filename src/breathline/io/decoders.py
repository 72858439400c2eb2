"""Audio files as streams of blocks, recognised by their contents and never by their names.

libsndfile reads the intact files that it knows. FFmpeg reads the rest and salvages damaged ones.
It also reads MP3, for which libsndfile prints to stderr and only guesses the length.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import soundfile

from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.io import limits
from breathline.io.files import read_head, warn
from breathline.io.stream import BLOCK_FRAMES, Stream, cut_off, no_samples, skip
from breathline.io.wav import wav_layout

T = TypeVar("T")

_WAV_MARKS = (b"RIFF", b"RIFX", b"RF64", b"BW64")
_SNDFILE_MARKS = (*_WAV_MARKS, b"riff", b"fLaC", b"OggS", b"FORM", b"caff", b".snd", b"NIST")


class _Unreadable(Exception):
    """libsndfile gave up, so FFmpeg should try."""


def decode(path: Path, consume: Callable[[Stream], T], quiet: bool = False) -> T:
    """Give a file's stream to `consume`, and again from the start if the first decoder fails."""
    head = read_head(path)
    notes: list[str] = []
    plain, to_end = head.startswith(_SNDFILE_MARKS), False
    if head.startswith(_WAV_MARKS) and head[8:12] == b"WAVE" and (wav := wav_layout(path)):
        stated, present = wav.stated_bytes, wav.present_bytes
        to_end = stated is None or stated < present
        plain = not (wav.mpeg or to_end)
        if not present:
            raise no_samples(path)
        if stated is not None and stated > present:
            notes.append(cut_off(present / stated))
        elif stated is not None and stated < present:
            notes.append(
                f"its header counts {stated:,} bytes of audio but {present:,} follow, as when a "
                "recorder is not stopped properly. All were read; listen to the end of the file."
            )

    def run(stream: Stream) -> T:
        _check_shape(path, stream)
        result = consume(stream)
        for note in [] if quiet else notes or stream.notes:
            warn(path, note)
        return result

    if plain:
        try:
            with _sndfile(path) as stream:
                return run(stream)
        except (_Unreadable, soundfile.SoundFileError):
            pass
    from breathline.io.ffmpeg import ffmpeg_stream

    with ffmpeg_stream(path, head, to_end) as stream:
        return run(stream)


def _check_shape(path: Path, stream: Stream) -> None:
    if not 0 < stream.channels <= limits.MAX_CHANNELS:
        raise InputError(
            f"{path}: has {stream.channels} channels, and the limit is {limits.MAX_CHANNELS}. "
            "Export only the channels that you need."
        )
    if not 0 < stream.rate <= limits.MAX_RATE_HZ:
        raise InputError(
            f"{path}: states a rate of {stream.rate:,} Hz, and the limit is "
            f"{limits.MAX_RATE_HZ:,} Hz. Resample it, or export it again if its header is damaged."
        )


@contextmanager
def _sndfile(path: Path) -> Iterator[Stream]:
    # By descriptor, since soundfile takes a name that ends in .raw to mean that there is no header.
    with path.open("rb") as raw, soundfile.SoundFile(raw.fileno(), closefd=False) as file:
        if not 0 < file.frames < 2**62:
            raise _Unreadable
        notes = []
        if sizes := re.search(
            r"(?:SSND|Data Size|riff) *: (\d+) \(should be (\d+)", file.extra_info
        ):
            stated, present = map(int, sizes.groups())
            notes += [cut_off(present / stated)] if present < stated else []
        if file.format == "OGG" and not _ogg_is_closed(path):
            notes.append("ends in mid-stream, so it may be cut off. What is there was read.")
        lossy = not file.subtype.startswith(("PCM", "FLOAT", "DOUBLE", "ULAW", "ALAW"))

        def read(position: int) -> Iterator[Array]:
            while position < file.frames:
                block = file.read(BLOCK_FRAMES, dtype="float32", always_2d=True)
                if not len(block):
                    raise _Unreadable
                position += len(block)
                yield block

        def blocks(first: int) -> Iterator[Array]:
            if lossy:  # seeking would not give the samples of a reading from the start
                return skip(read(0), first)
            return read(file.seek(first)) if first < file.frames else iter(())

        yield Stream(file.samplerate, file.channels, file.frames, lossy, blocks, notes)


def _ogg_is_closed(path: Path) -> bool:
    """Whether the last page carries the end-of-stream flag."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - (1 << 16), 0))
        page = file.read().rpartition(b"OggS\0")[2]
    if len(page) < 22:
        return False
    segments = page[21]
    return bool(page[0] & 4) and len(page) >= 22 + segments + sum(page[22 : 22 + segments])
