"""Where a belt lost its signal, and its recorder wrote zeros, a rail or the last value instead.

A real belt is flat too: where it clips for a moment, or where it moves less than one step of its
converter. So a flat run is judged by how the signal enters and leaves it, not by its length alone.
"""

import numpy as np

from breathline.dsp.signal import Array, runs

_FASTEST_HZ = 1000
_HELD_S = 1.0
"""Between the signal's extremes, where no converter clips."""
_CLIPPED_S = 5.0
"""At an extreme. The longest clipping in 27 real recordings of 8 minutes is 2.7 s."""
_DEAD_S = 30.0
_FINE_STEPS = 200
"""With this many converter steps in its range, a live belt changes many times a second."""


def find_dropouts(samples: Array, rate: float) -> Array:
    """True for each sample that only fills in for a lost one. A wholly flat belt has none."""
    stride = max(int(rate // _FASTEST_HZ), 1)
    x = samples[::stride].astype(float)
    x[np.isinf(x)] = np.nan
    lost = np.zeros(len(samples), bool)
    if len(x) < 20:
        return lost
    found = _fill_values(x) | _falls_to_zero(x)
    found |= _held_values(np.where(found, np.nan, x), rate / stride)
    if stride == 1:
        return found
    for first, last in runs(found):
        near = slice(max(first - 1, 0) * stride, last * stride)
        lost[near] |= np.isin(samples[near], x[[first, last - 1]])
        lost[first * stride : (last - 1) * stride] = True
    return lost


def _levels(x: Array) -> tuple[Array, Array]:
    """The value of each run of equal samples, and where it starts. Each NaN is a run."""
    starts = np.append(0, np.flatnonzero(x[1:] != x[:-1]) + 1)
    return x[starts], starts


def _spread(values: Array) -> float:
    return float(np.ptp(np.percentile(values, [5, 95])))


def _fill_values(x: Array) -> Array:
    """Runs of any length at 0 or at an extreme, which the signal jumps to and from."""
    found = np.zeros(len(x), bool)
    known = np.flatnonzero(np.isfinite(x))
    if len(known) < 20:
        return found
    values, starts = _levels(x[known])
    is_suspect = (values == 0) | (values == values.min()) | (values == values.max())
    steps = np.abs(np.diff(values))
    ordinary = steps[~is_suspect[1:] & ~is_suspect[:-1]]
    if len(ordinary) < 10:
        return found
    least = max(0.25 * _spread(values[~is_suspect]), 4 * np.percentile(ordinary, 99))
    is_fill = is_suspect & (np.append(np.inf, steps) > least) & (np.append(steps, np.inf) > least)
    found[known] = np.repeat(is_fill, np.diff(starts, append=len(known)))
    return found


def _falls_to_zero(x: Array) -> Array:
    """Where zero is far from all that the belt does: the zeros, and a filter's slopes to them."""
    found = np.zeros(len(x), bool)
    live = x[np.isfinite(x) & (x != 0)]
    if len(live) < 20 or not (x == 0).any():
        return found
    low, high = np.percentile(live, [5, 95])
    spread = high - low
    if spread and max(low, -high) > 3 * spread:
        for first, last in runs((x < low - spread) | (x > high + spread)):
            found[first:last] = (x[first:last] == 0).any()
    return found


def _held_values(x: Array, rate: float) -> Array:
    found = np.zeros(len(x), bool)
    values, starts = _levels(x)
    lengths, known = np.diff(starts, append=len(x)), np.isfinite(values)
    steps = np.abs(np.diff(values))
    if np.count_nonzero(steps > 0) < 10:
        return found
    spread, quantum = _spread(values[known]), float(np.nanmin(steps))
    low, high = values[known].min(), values[known].max()
    is_fine = spread > _FINE_STEPS * quantum
    # A slow channel that was stored at a faster rate holds every value for a while.
    shortest = max(3 * np.median(lengths[known]), 0.1 * rate)
    for run in np.flatnonzero(known & (lengths >= shortest)):
        value, first, last = values[run], starts[run], starts[run] + lengths[run]
        length_s = lengths[run] / rate
        jumps = any(
            len(side) > 1 and side[0] > max(4 * side[1:].max(), 0.1 * spread, 3.5 * quantum)
            for side in (steps[max(run - 6, 0) : run][::-1], steps[run : run + 6])
        )
        near = max(round(0.2 * rate), 1)
        sides = [x[max(first - near, 0) : first], x[last : last + near]]
        moves = [np.nanmax(np.abs(side - value)) for side in sides if np.isfinite(side).any()]
        is_abrupt = min(moves, default=0) > max(3.5 * quantum, 0.02 * spread)
        if jumps:
            is_lost = length_s >= 0.5 or value == 0
        elif low < value < high:
            is_lost = (is_abrupt and length_s >= _HELD_S) or (is_fine and length_s >= 3 * _HELD_S)
        else:
            is_lost = (is_abrupt or is_fine) and length_s >= _CLIPPED_S
        found[first:last] = is_lost or length_s >= _DEAD_S
    return found
