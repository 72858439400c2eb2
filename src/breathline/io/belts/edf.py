"""EDF, BDF and EDF+, with the pauses of an interrupted recording, which edfio joins end to end."""

import re
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.io import limits
from breathline.io.belts.channels import Channels
from breathline.io.belts.source import BeltSource, library_errors
from breathline.io.files import warn

NAME = "EDF or BDF"


def recognises(source: BeltSource) -> bool:
    fixed = source.head[:256]
    return fixed.startswith((b"0       ", b"\xffBIOSEMI")) and not re.search(b"[\r\n]", fixed)


def read(source: BeltSource) -> Channels:
    import edfio

    path, head = source.path, source.head
    with library_errors(path, "EDF") as caught:
        read_file = edfio.read_edf if head.startswith(b"0") else edfio.read_bdf
        edf = read_file(_with_decimal_points(path))
        signals = edf.signals
        is_interrupted = head[192:197] in (b"EDF+D", b"BDF+D") and not edf.is_continuous
    if caught and head[236:244].strip() != b"-1":
        warn(path, f"may be cut off, and what is there was read ({caught[0].message}).")

    def load(index: int) -> Signal:
        signal = signals[index]
        with library_errors(path, "EDF"):
            rate = signal.sampling_frequency
            limits.check_length(path, edf.duration, edf.duration * rate, limits.MAX_BELT_SAMPLES)
            # edfio gives the stored integers if it cannot parse a range. Asking for it raises.
            is_scaled = len(set(signal.physical_range)) == len(set(signal.digital_range)) == 2
            belt = Signal(np.array(signal.data), rate)
            if is_interrupted:
                belt = _with_pauses(path, belt, _record_starts_s(path, edf.num_data_records))
        if not is_scaled:
            warn(path, f"the range of {signal.label!r} is empty, so its values are not scaled.")
        return belt

    return Channels([signal.label for signal in signals], load)


def _with_decimal_points(path: Path) -> Path | bytes:
    """The file, or its mended bytes if its record length or its ranges have decimal commas."""
    with path.open("rb") as file:
        header = file.read(256)
        count = max(int(header[252:256]), 0)
        header += file.read(256 * count)
        mended = bytearray(header)
        for numbers in (slice(244, 252), slice(256 + 104 * count, 256 + 136 * count)):
            mended[numbers] = header[numbers].replace(b",", b".")
        return path if mended == header else bytes(mended) + file.read()


def _record_starts_s(path: Path, records: int) -> Array:
    """When each data record begins, from the first: the onset of its first annotation."""
    with path.open("rb") as file:
        fixed = file.read(256)
        count, width = int(fixed[252:256]), 3 if fixed.startswith(b"\xff") else 2
        fields = file.read(256 * count)
        sizes = [width * int(fields[216 * count + 8 * i :][:8]) for i in range(count)]
        own = next(i for i in range(count) if fields[16 * i + 1 :].startswith(b"DF Annotations"))
        starts = []
        for record in range(records):
            file.seek(256 * (count + 1) + record * sum(sizes) + sum(sizes[:own]))
            onset = re.match(rb"[+-][\d.]+(?=\x14)", file.read(sizes[own]))
            if not onset:
                raise ValueError(f"data record {record + 1} has no time")
            starts.append(float(onset[0]))
    return np.array(starts) - starts[0]


def _with_pauses(path: Path, joined: Signal, starts_s: Array) -> Signal:
    """Each record at its own time, to the nearest sample, and NaN between."""
    records = joined.samples.reshape(len(starts_s), -1)
    length = records.shape[1]
    if np.any(np.diff(starts_s) * joined.rate < length - 0.5):
        raise ValueError("its data records overlap in time")
    total = starts_s[-1] * joined.rate + length
    limits.check_length(path, total / joined.rate, total, limits.MAX_BELT_SAMPLES)
    firsts = np.round(starts_s * joined.rate).astype(int)
    samples = np.full(firsts[-1] + length, np.nan)
    samples[firsts[:, None] + np.arange(length)] = records
    return joined.with_samples(samples)
