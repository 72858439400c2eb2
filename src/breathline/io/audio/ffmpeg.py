"""Compressed and damaged audio, through PyAV."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import av
import numpy as np

from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.io.audio.stream import BLOCK_FRAMES, Stream, cut_off, no_samples, skip
from breathline.io.files import text_encoding

# Only containers that hold their own audio: no playlist, and nothing that names another file.
_CONTAINERS = "aac,ac3,aiff,amr,asf,au,avi,caf,flac,matroska,mov,mp3,mpegts,ogg,w64,wav,wv"
_LOSSLESS = ("pcm", "flac", "alac", "wavpack")
_MP3_FRAME_BYTES = 1441  # at most; an encoder's first frame holds no sound
_JUMP_S = 0.1  # time stamps of live recordings waver by less than this
_MAX_JUMP_S = 600  # beyond this, the stamp is wrong and not the audio missing


@contextmanager
def ffmpeg_stream(path: Path, head: bytes, to_end: bool) -> Iterator[Stream]:
    options = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
    if to_end:
        options["ignore_length"] = "1"
    # An object without a name, so that a wrong extension cannot sway the choice of format.
    with path.open("rb") as raw, open(raw.fileno(), "rb", closefd=False) as file:
        try:
            container = av.open(file, "r", container_options=options, metadata_errors="ignore")
        except (av.FFmpegError, OSError, ValueError):
            raise _not_audio(path, head) from None
        with container:
            if not container.streams.audio:
                raise InputError(f"{path}: has no audio track. Check that it is the right file.")
            track = container.streams.audio[0]
            failures: list[float] = []
            frames = _frames(container, track, failures)
            opening = next(frames, None)
            if opening is None:
                raise _not_audio(path, head) if failures else no_samples(path)
            rate = opening.sample_rate
            stated_s = None if to_end else _stated_s(container, track, head)
            notes: list[str] = []
            if len(container.streams.audio) > 1:
                notes.append("has several audio tracks. The first was read.")

            def blocks(first: int) -> Iterator[Array]:
                pieces = _timed_pieces(path, opening, frames, failures, stated_s, notes)
                return skip(_gathered(pieces), first)

            lossy = not track.codec_context.name.startswith(_LOSSLESS)
            count = round(stated_s * rate) if stated_s else None
            yield Stream(rate, opening.layout.nb_channels, count, lossy, blocks, notes)


def _not_audio(path: Path, head: bytes) -> InputError:
    # An ID3 tag states its length in four bytes of seven bits.
    tag_bytes = 10 + sum(byte << 7 * i for i, byte in enumerate(reversed(head[6:10])))
    if head.startswith(b"ID3") and path.stat().st_size < tag_bytes + _MP3_FRAME_BYTES:
        return no_samples(path)
    if text_encoding(head):
        cause = "holds text, not audio (playlists and links are not followed)"
    elif head[4:8] == b"ftyp":
        cause = "is an MP4 or m4a file that is cut off or damaged"
    else:
        cause = "is not audio in a known format, or is damaged"
    return InputError(f"{path}: {cause}. Copy the recording again, or export it as WAV or FLAC.")


def _stated_s(container: Any, track: Any, head: bytes) -> float | None:
    """The duration, unless FFmpeg merely estimated it from the bit rate."""
    name = container.format.name
    if name in ("aac", "ac3", "amr") or (name == "mp3" and not re.search(b"Xing|Info", head)):
        return None
    if track.duration:
        return float(track.duration * track.time_base)
    return container.duration / 1e6 if container.duration and len(container.streams) == 1 else None


def _frames(container: Any, track: Any, failures: list[float]) -> Iterator[Any]:
    """Decoded frames. The time of each packet that fails is added to `failures`."""
    time_s = 0.0
    try:
        for packet in container.demux(track):
            if packet.pts is not None:
                time_s = float(packet.pts * track.time_base)
            try:
                yield from packet.decode()
            except (av.FFmpegError, ValueError):
                failures.append(time_s)
    except (av.FFmpegError, OSError, IndexError):
        failures.append(time_s)


def _timed_pieces(
    path: Path,
    opening: Any,
    frames: Iterator[Any],
    failures: list[float],
    stated_s: float | None,
    notes: list[str],
) -> Iterator[Array]:
    """Frames as arrays, with silence for what is lost, so that later audio keeps its time."""
    rate, channels = opening.sample_rate, opening.layout.nb_channels
    origin_s, done, seen = opening.time or 0.0, 0, len(failures)
    damaged = False
    for frame in chain([opening], frames):
        late_s = 0.0 if frame.time is None else frame.time - origin_s - done / rate
        failed, seen = len(failures) > seen, len(failures)
        if (0.002 if failed else _JUMP_S) < late_s < _MAX_JUMP_S:
            if not damaged:
                notes.append(
                    f"audio is damaged or missing, first at {done / rate:.2f} s. Silence was put "
                    "in its place. Copy the file again if you have a whole one."
                )
            damaged, missing = True, round(late_s * rate)
            done += missing
            for start in range(0, missing, BLOCK_FRAMES):
                yield np.zeros((min(BLOCK_FRAMES, missing - start), channels), np.float32)
        piece = _as_float(frame)
        if piece.shape[1] != channels:  # files that were joined end to end
            piece = np.repeat(piece.mean(axis=1, keepdims=True), channels, axis=1)
        if frame.sample_rate != rate:
            raise InputError(
                f"{path}: its rate changes from {rate} to {frame.sample_rate} Hz at "
                f"{done / rate:.2f} s, as when files are joined. Export it again as WAV or FLAC."
            )
        done += len(piece)
        yield piece
    if stated_s and done / rate < stated_s - (0.25 + origin_s):
        notes.append(cut_off(done / rate / stated_s))
    elif failures and not damaged:
        notes.append(f"a damaged piece at {failures[0]:.2f} s was left out.")


def _as_float(frame: Any) -> Array:
    kinds = {"u8": "u1", "s16": "i2", "s32": "i4", "s64": "i8", "flt": "f4", "dbl": "f8"}
    dtype = np.dtype(kinds[frame.format.name.removesuffix("p")])
    channels, planes = frame.layout.nb_channels, frame.planes
    if frame.format.is_planar:
        values = np.stack([np.frombuffer(p, dtype, frame.samples) for p in planes[:channels]], 1)
    else:
        values = np.frombuffer(planes[0], dtype, frame.samples * channels).reshape(-1, channels)
    samples = values.astype(np.float32)
    if dtype.kind == "f":
        return samples
    return np.asarray(samples / 2 ** (8 * dtype.itemsize - 1) - (dtype.kind == "u"))


def _gathered(pieces: Iterator[Array]) -> Iterator[Array]:
    batch, count = [], 0
    for piece in pieces:
        batch.append(piece)
        count += len(piece)
        if count >= BLOCK_FRAMES:
            yield np.concatenate(batch)
            batch, count = [], 0
    if count:
        yield np.concatenate(batch)
