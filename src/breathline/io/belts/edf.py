"""The pauses in an interrupted EDF+ or BDF+ recording, which edfio joins end to end."""

import re
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.io import limits


def record_starts_s(path: Path, records: int) -> Array:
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


def with_pauses(path: Path, joined: Signal, starts_s: Array) -> Signal:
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
