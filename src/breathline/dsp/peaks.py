"""Automatic multiscale-based peak detection (Scholkmann, Boss and Wolf, 2012)."""

import numpy as np

from breathline.dsp.signal import Array


def ampd(x: Array, max_scale: int) -> Array:
    """The indices of the peaks of `x`, looking at most `max_scale` samples to each side.

    A peak is higher than both neighbours at every distance up to the scale that has the most local
    maxima. The scalogram is never stored: its rows are counted in one pass and combined in another.
    A neighbour beyond an end or in a gap counts as lower, and a plateau peaks at its first sample.
    """
    scales = range(1, min(max_scale, (len(x) - 1) // 2) + 1)
    if not scales:
        return np.empty(0, dtype=int)
    counts = [np.count_nonzero((x[k:-k] > x[: -2 * k]) & (x[k:-k] > x[2 * k :])) for k in scales]
    is_peak = np.zeros(len(x), dtype=bool)
    is_peak[1:-1] = (x[1:-1] > x[:-2]) & (x[1:-1] >= x[2:])
    for k in scales[: int(np.argmax(counts)) + 1]:
        is_peak[k:] &= ~(x[k:] <= x[:-k])
        is_peak[:-k] &= ~(x[:-k] < x[k:])
    return np.flatnonzero(is_peak)


def fixed_ampd(x: Array, scale: int) -> Array:
    """The indices of the samples that are highest within `scale` samples to each side."""
    is_peak = np.zeros(len(x), dtype=bool)
    is_peak[1:-1] = (x[1:-1] > x[:-2]) & (x[1:-1] >= x[2:])
    for k in range(1, scale + 1):
        is_peak[k:] &= ~(x[k:] <= x[:-k])
        is_peak[:-k] &= ~(x[:-k] < x[k:])
    return np.flatnonzero(is_peak)
