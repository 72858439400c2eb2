"""Times for samples that were taken at a steady rate, but stamped when they reached a computer.

Such stamps come in batches, or jitter. A sample can arrive late but never early, so the lower
edge of the stamps' delays follows the sensor's clock, and steps up only where samples were lost.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from breathline.dsp.signal import Array

_LONGEST_STALL_S = 10.0
_STRAY_S = 0.04
"""How far the stamps may wander from a steady clock before they are followed instead."""


def without_batches(times: Array) -> Array | None:
    """A time for each sample if several share a stamp, or arrive in a burst. Otherwise None."""
    stamps, firsts = np.unique(_bursts_joined(np.maximum.accumulate(times)), return_index=True)
    is_jitter = np.mean(np.diff(times) < 0) > 0.05
    if len(stamps) < 2 or len(stamps) > 0.8 * len(times) or is_jitter:
        return None
    steady = _steady(stamps, firsts, len(times))
    return _spread(stamps, firsts, len(times)) if steady is None else steady


def without_jitter(times: Array, samples: Array) -> Array | None:
    """Steady times, if the waveform is smoother on them than on its stamps. Otherwise None."""
    steps = np.diff(times)
    if len(times) < 50 or np.ptp(steps) < 0.01 * np.median(steps):
        return None
    steady = _steady(times, np.arange(len(times)), len(times))
    if steady is None:
        return None
    order = np.argsort(times, kind="stable")
    is_smoother = _roughness(steady, samples) < 0.99 * _roughness(times[order], samples[order])
    return steady if is_smoother else None


def _roughness(times: Array, samples: Array) -> float:
    """How far each sample lies from the line between its neighbours, on average."""
    share = (times[1:-1] - times[:-2]) / np.maximum(times[2:] - times[:-2], 1e-9)
    misses = np.abs(samples[:-2] + share * (samples[2:] - samples[:-2]) - samples[1:-1])
    return float(misses[np.isfinite(misses)].sum())


def _bursts_joined(times: Array) -> Array:
    """Give each burst its first time, if most of the recording is spent waiting for bursts."""
    steps = np.minimum(np.diff(times), 1.0)
    waits = steps > 10 * np.quantile(steps, 0.25)
    if waits.sum() < max(0.01 * len(steps), 5) or steps[waits].sum() < 0.8 * steps.sum():
        return times
    return np.maximum.accumulate(np.where(np.append(True, waits), times, -np.inf))


def _steady(stamps: Array, firsts: Array, count: int) -> Array | None:
    """Even times for `count` samples, where `stamps[k]` was given to sample `firsts[k]`."""
    if len(stamps) < 8 or stamps[-1] <= stamps[0]:
        return None
    if firsts[1] < np.median(np.diff(firsts)):  # the recording began within a batch
        stamps, firsts = stamps[1:], firsts[1:]
    each_second = len(stamps) / (stamps[-1] - stamps[0])
    lag = int(np.clip(2 * each_second, 3, len(stamps) // 2))
    step_s = float(np.median((stamps[lag:] - stamps[:-lag]) / (firsts[lag:] - firsts[:-lag])))
    reach = int(np.clip(_LONGEST_STALL_S * each_second, 3, len(stamps)))
    for _ in range(3):  # losses bias the step, and the step is needed to find them
        delays = stamps - firsts * step_s
        floor = _least_ahead(delays, reach)
        jitter_s = float(np.quantile(delays - floor, 0.75))
        stretch = np.append(0, np.cumsum(np.diff(floor) > max(0.75 * step_s, 3 * jitter_s)))
        prompt = delays - floor <= jitter_s + 1e-6
        x, y = (_centred(values[prompt], stretch[prompt]) for values in (firsts, stamps))
        if not x @ y > 0:
            return None
        step_s = float(x @ y / (x @ x))
    if stretch[-1] > 0.2 * len(stamps):  # these are no losses: the rate has changed
        return None
    step_s = _rounded(step_s, np.abs(x).max(), max(jitter_s / 2, 0.1 * step_s))
    delays = stamps - firsts * step_s
    edges = [*np.flatnonzero(np.diff(stretch, prepend=-1)), len(stamps)]
    offsets = np.array([np.median(delays[a:b][prompt[a:b]]) for a, b in pairwise(edges)])
    lost = np.maximum.accumulate(np.round((offsets - offsets[0]) / step_s))
    sizes = np.diff([0, *firsts[edges[1:-1]], count])
    times = offsets[0] + (np.arange(count) + np.repeat(lost, sizes)) * step_s
    times = _following(times, stamps, firsts, step_s)
    return times if np.all(np.diff(times) > 0) else None


def _following(times: Array, stamps: Array, firsts: Array, step_s: float) -> Array:
    """Bend even times along the stamps where those wander off, as after many small losses."""
    apart = np.diff(stamps, prepend=-np.inf) > 0.2 * step_s  # a burst after a stall counts once
    stamps, firsts = stamps[apart], firsts[apart]
    misses = stamps - times[firsts]
    half = int(np.clip(0.75 * len(stamps) / (times[-1] - times[0]), 3, 100))
    windows = sliding_window_view(np.pad(misses, half, "reflect"), 2 * half + 1)
    centres = np.arange(0, len(misses), max(half // 4, 1))
    wander = np.median(windows[centres], axis=1)
    noise_s = float(np.median(np.abs(misses[centres] - wander)))
    if np.abs(wander - np.median(wander)).max() < max(_STRAY_S, 4 * noise_s):
        return times
    return np.asarray(times + np.interp(np.arange(len(times)), firsts[centres], wander))


def _least_ahead(values: Array, reach: int) -> Array:
    """For each value, the least of it and about the next `reach`."""
    least, covered = values.copy(), 1
    while covered < reach:
        least[:-covered] = np.minimum(least[:-covered], least[covered:])
        covered *= 2
    return least


def _centred(values: Array, groups: Array) -> Array:
    return values - (np.bincount(groups, values) / np.maximum(np.bincount(groups), 1))[groups]


def _rounded(step_s: float, reach: float, slack_s: float) -> float:
    """The step of a whole-numbered rate, if that moves no sample by more than `slack_s`."""
    whole_s = 1 / max(round(1 / step_s), 1)
    return whole_s if abs(whole_s - step_s) * reach < slack_s else step_s


def _spread(stamps: Array, firsts: Array, count: int) -> Array:
    """For a rate that is not steady: each batch evenly up to the next, unless a gap follows."""
    counts = np.diff(firsts, append=count)
    steps = np.diff(stamps) / counts[:-1]
    usual = np.median(steps)
    starts = stamps.copy()
    if counts[0] < counts[1] and stamps[1] - stamps[0] < 1.5 * np.median(np.diff(stamps)):
        starts[0], steps[0] = stamps[1] - counts[0] * usual, usual  # it began within a tick
    steps = np.append(np.where(steps > 2.5 * usual, usual, steps), usual)
    within = np.arange(count) - np.repeat(firsts, counts)
    return np.asarray(np.repeat(starts, counts) + within * np.repeat(steps, counts))
