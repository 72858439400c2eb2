"""Belts in binary files: EDF, BIOPAC and audio."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io import limits
from breathline.io.belts.channels import Channels
from breathline.io.belts.edf_records import record_starts_s, with_pauses
from breathline.io.files import warn

_ACQ_VERSIONS = range(30, 300)


def is_edf(head: bytes) -> bool:
    marked = head.startswith((b"0       ", b"\xffBIOSEMI"))
    return marked and b"\n" not in head[:256] and b"\r" not in head[:256]


def is_acq(head: bytes) -> bool:
    """The format has no signature, only a version number in either byte order."""
    versions = int.from_bytes(head[2:6], "little"), int.from_bytes(head[2:6], "big")
    return head[4:8] != b"ftyp" and any(version in _ACQ_VERSIONS for version in versions)


@contextmanager
def _library(path: Path, kind: str) -> Iterator[list[warnings.WarningMessage]]:
    """Collect a parser's warnings, and turn whatever it raises on a bad file into a refusal."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert caught is not None
            yield caught
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: is a damaged or cut-off {kind} file ({error}). "
            "Copy it again, or export the belt as text."
        ) from None


def edf_channels(path: Path, head: bytes) -> Channels:
    import edfio

    with _library(path, "EDF") as caught:
        edf = edfio.read_edf(path) if head.startswith(b"0") else edfio.read_bdf(path)
        signals = edf.signals
        is_interrupted = head[192:197] in (b"EDF+D", b"BDF+D") and not edf.is_continuous
    if caught and head[236:244].strip() != b"-1":
        warn(path, f"may be cut off, and what is there was read ({caught[0].message}).")

    def load(index: int) -> Signal:
        with _library(path, "EDF"):
            rate = signals[index].sampling_frequency
            limits.check_length(path, edf.duration, edf.duration * rate, limits.MAX_BELT_SAMPLES)
            joined = Signal(np.array(signals[index].data), rate)
            if not is_interrupted:
                return joined
            return with_pauses(path, joined, record_starts_s(path, edf.num_data_records))

    return Channels([signal.label for signal in signals], load)


def acq_channels(path: Path) -> Channels:
    import bioread

    logging.getLogger("bioread").setLevel(logging.CRITICAL)  # it prints what it also raises
    with _library(path, "BIOPAC"), path.open("rb") as file:
        headers = bioread.read_headers(file).channels

    def load(index: int) -> Signal:
        with _library(path, "BIOPAC"), path.open("rb") as file:
            count, rate = headers[index].point_count, headers[index].samples_per_second
            limits.check_length(path, count / rate, count, limits.MAX_BELT_SAMPLES)
            samples = bioread.read(file, channel_indexes=[index]).channels[index].data
            if samples is None or len(samples) != count:
                raise ValueError("its samples are missing")
            return Signal(np.array(samples, dtype=float), rate)

    return Channels([header.name for header in headers], load)


def audio_channels(path: Path) -> Channels:
    from breathline.io.audio.decoders import decode
    from breathline.io.audio.stream import Stream

    try:
        count = decode(path, lambda stream: stream.channels, quiet=True)
    except InputError as error:
        if "known format" not in str(error):
            raise
        raise InputError(
            f"{path}: is not a belt in a known format (text, xlsx, EDF, BIOPAC or audio), "
            "or is damaged. Export it as CSV."
        ) from None

    def load(index: int) -> Signal:
        def collect(stream: Stream) -> Signal:
            limits.check_length(path, (stream.frames or 0) / stream.rate, stream.frames or 0)
            buffer = bytearray()
            for block in stream.blocks(0):
                buffer += block[:, index].tobytes()
                limits.check_length(path, len(buffer) / 4 / stream.rate, len(buffer) / 4)
            return Signal(np.frombuffer(buffer, np.float32), stream.rate)

        return decode(path, collect)

    return Channels(["left", "right"] if count == 2 else [""] * count, load)
