"""Inhalations and tidal volume from a breathing signal, in which up is inhalation."""

from itertools import pairwise
from typing import Literal, get_args

import numpy as np
import pandas as pd

from breathline.dsp.filters import on_clock, remove_drift
from breathline.dsp.peaks import ampd, fixed_ampd
from breathline.dsp.signal import Array, Signal, runs

Detector = Literal["adaptive", "ampd"]

_RATE_HZ = 25.0
_MAX_SCALE_S = 2.0
_MIN_RISE = 0.1  # of the signal's range: a ripple is no breath
_ONSET_SLOPE = 0.1  # of the steepest slope of the inhalation


def breath_events(signal: Signal, detector: Detector = "adaptive") -> pd.DataFrame:
    """One row for each inhalation: `start_s`, and `end_s` at its peak."""
    if detector not in get_args(Detector):
        raise ValueError(f"the detector is one of {get_args(Detector)}, not {detector!r}")
    if signal.samples.ndim != 1:
        raise ValueError(f"a breathing signal has one channel, not shape {signal.samples.shape}")
    smooth = on_clock(signal, _RATE_HZ, cutoff_hz=4.0)
    x = smooth.samples
    spans = []
    if _varies(x):
        least = _MIN_RISE * _range(remove_drift(smooth, 0.03).samples)
        find = fixed_ampd if detector == "ampd" else ampd
        peaks = find(x, round(_MAX_SCALE_S * _RATE_HZ))
        for before, peak in pairwise([0, *peaks]):
            gaps = np.flatnonzero(np.isnan(x[before:peak]))
            first = before + (gaps[-1] + 1 if len(gaps) else 0)
            trough = first + int(np.argmin(x[first:peak]))
            if x[peak] - x[trough] > least:
                spans.append((trough + _onset(x[trough : peak + 1]), peak))
    times = smooth.times[np.array(spans, dtype=int).reshape(-1, 2)]
    return pd.DataFrame(times, columns=["start_s", "end_s"])


def _varies(x: Array) -> bool:
    """Whether there is more to `x` than a constant and a filter's rounding error."""
    known = x[~np.isnan(x)]
    return len(known) > 2 and bool(np.ptp(known) > 1e-10 * np.abs(known).max())


def _range(x: Array) -> float:
    return float(np.ptp(np.nanpercentile(x, [1, 99])))


def _onset(rise: Array) -> int:
    slope = np.diff(rise)
    steepest = int(np.argmax(slope))
    slow = np.flatnonzero(slope[:steepest] < _ONSET_SLOPE * slope[steepest])
    return int(slow[-1]) + 1 if len(slow) else 0


def likely_inhalations(probability: Signal, threshold: float = 0.5) -> pd.DataFrame:
    """`start_s`, `end_s` and `score` of the stretches in which an inhalation is likely.

    Stretches under 0.25 s apart are joined, and those then shorter than 0.1 s are dropped.
    """
    above = probability.samples > threshold
    for first, last in runs(~above):
        if first > 0 and last < len(above) and last - first < 0.25 * probability.rate:
            above[first:last] = True
    spans = runs(above)
    spans = spans[spans[:, 1] - spans[:, 0] >= 0.1 * probability.rate]
    times = probability.start_s + np.maximum(spans - 0.5, 0) / probability.rate
    scores = np.array([np.nanmax(probability.samples[a:b]) for a, b in spans], dtype=float)
    return pd.DataFrame({"start_s": times[:, 0], "end_s": times[:, 1], "score": scores})


def tidal_volume(signal: Signal, peaks_s: Array) -> float:
    """The mean area of a breath above the line between its two troughs, in seconds.

    The signal is first divided by its range (1st to 99th percentile). Only breaths between two
    others count, since only they have both troughs; without any the result is NaN.
    """
    if not _varies(signal.samples) or not _range(signal.samples):
        return np.nan
    x = signal.samples / _range(signal.samples)
    peaks = [min(max(signal.index(time_s), 0), len(x) - 1) for time_s in peaks_s]
    troughs = [a + int(np.argmin(x[a : b + 1])) for a, b in pairwise(peaks)]
    areas = np.array(
        [
            np.maximum(x[a : b + 1] - np.linspace(x[a], x[b], b - a + 1), 0).sum() / signal.rate
            for a, b in pairwise(troughs)
        ]
    )
    areas = areas[~np.isnan(areas)]  # a breath with a gap in it has no area
    return float(areas.mean()) if len(areas) else np.nan
