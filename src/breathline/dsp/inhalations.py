"""Where the inhalations of a `BreathCurve` start and peak, as indices of its `fine` samples."""

import numpy as np

from breathline.dsp.breath_curve import BLOCK, RATE_HZ, BreathCurve
from breathline.dsp.peaks import Spans, swings, turning_points
from breathline.dsp.running import mirrored, running_quantile
from breathline.dsp.signal import Array

_STEP_S = 2 / RATE_HZ  # of the smoothed curve
_LONGEST_RISE_S = 8.0  # at its steepest slope; a sine at 4 a minute takes 4.8 s
_ONSET_SLOPE = 0.1  # of the steepest slope of the inhalation
_EDGE_FALL = 0.08  # of the least swing

_FLUTTER_CYCLES = 41  # the length of the running medians that tell noise from breaths
_MOSTLY_FAST = 0.6  # a `fast_share`
_UNEVEN = 0.24  # the change from one period to the next
_NOISE_SKEW = 0.3
_SHORTEST_PERIOD_S = 0.85  # 70 a minute

_TOP = 0.012  # of a breath's depth: what lies this close to its summit is its top
_CLIPPED_S = 0.5, 3.5  # a top of this length is a sensor at its limit, and peaks in its middle
_HELD_S = 2.0

# In widths of the smoothing: how far before and after a summit its peak may lie.
_BACK, _AHEAD = 5.0, 0.25
_TILT = 4.5  # times the noise, for each width
_EVEN_SLOPES = 0.7  # a breath whose fall is this steep beside its rise is no sawtooth


def adaptive_inhalations(curve: BreathCurve) -> tuple[Array, Array]:
    """The starts and the peaks."""
    smooth, slope = curve.smooth, _slope(curve)
    before, summits, after = _cycles(curve).T
    rises, heights = Spans(before, summits), smooth[summits] - smooth[before]
    steepest = rises.argmax(slope[rises.indices])
    is_breath = slope[steepest] * _LONGEST_RISE_S / _STEP_S > heights
    is_breath &= slope[steepest] + curve.drift[steepest // BLOCK] > 0  # it rose, drift and all
    is_breath &= ~_is_flutter(curve, summits, heights)
    before, steepest, summits, after = (a[is_breath] for a in (before, steepest, summits, after))
    peaks = _peaks(curve, slope, before, steepest, summits, after)
    return _onsets(curve, slope, before, steepest), peaks


def onsets_before(curve: BreathCurve, peaks: Array) -> Array:
    """The start of the inhalation that leads to each of the given peaks."""
    summits, slope = np.minimum(peaks // 2, len(curve.smooth) - 1), _slope(curve)
    opening = np.append(0, curve.stretches[:, 0])
    earliest = opening[np.searchsorted(opening, summits, "right") - 1]
    earliest[1:] = np.maximum(earliest[1:], summits[:-1])
    since = Spans(earliest, summits)
    troughs = since.argmax(-curve.smooth[since.indices])
    rises = Spans(troughs, summits)
    return _onsets(curve, slope, troughs, rises.argmax(slope[rises.indices]))


def _slope(curve: BreathCurve) -> Array:
    wide = mirrored(curve.smooth, 1, 1)
    return np.asarray(wide[2:] - wide[:-2]) / 2


def _cycles(curve: BreathCurve) -> Array:
    """(breaths, 3): the trough before, the summit and the trough after, on the smoothed curve."""
    turns, found = turning_points(curve.smooth), [np.empty((0, 3), dtype=int)]
    for first, last in curve.stretches:
        inner = turns[np.searchsorted(turns, first + 1) : np.searchsorted(turns, last)]
        points = np.concatenate([[first], inner, [last]])
        least = curve.least_swing[points // BLOCK]
        kept = points[swings(curve.smooth[points], least)]
        cycles = np.column_stack([kept[:-1:2], kept[1::2], kept[2::2]])
        if len(cycles) and not _has_turned(curve, cycles[-1], last):
            cycles = cycles[:-1]
        found.append(cycles)
    return np.concatenate(found)


def _has_turned(curve: BreathCurve, cycle: Array, last: int) -> bool:
    """Whether the last rise before a gap or the end was over by then.

    Speech exhales slowly, so a small fall must do. Close to the edge, smoothing can make one from
    the line across a gap. It can also hide one, which then has to be plain without it.
    """
    before, summit, after = cycle
    width, least = curve.width_s[summit // BLOCK], _EDGE_FALL * curve.least_swing[summit // BLOCK]
    rest = curve.fine[2 * before : 2 * last + 1]
    since_s = (len(rest) - 1 - rest.argmax()) / RATE_HZ
    if curve.smooth[summit] - curve.smooth[after] > least:
        return bool((last - summit) * _STEP_S > width)
    return bool(since_s > 1.5 * width and rest.max() - rest[-3:].mean() > 2 * least)


def _is_flutter(curve: BreathCurve, summits: Array, heights: Array) -> Array:
    """Which cycles are noise or a heartbeat that no breathing nearby was there to dwarf.

    They lie where the signal is mostly fast. There, noise is uneven in pace and has no skew, and a
    heart beats too fast for too long. What is left is panting, or a breath that stands out.
    """
    shares = curve.fast_share[summits // BLOCK]
    if len(summits) < 3 or shares.max() <= _MOSTLY_FAST:
        return np.zeros(len(summits), dtype=bool)
    periods_s = np.diff(summits) * _STEP_S
    changes_s = mirrored(np.abs(np.diff(periods_s)), 1, 1)
    measures = shares, curve.skew[summits // BLOCK], mirrored(periods_s, 0, 1), changes_s, heights
    share, skew, period_s, change_s, height = running_quantile(np.array(measures), _FLUTTER_CYCLES)
    is_too_fast = period_s < _SHORTEST_PERIOD_S
    is_heart = is_too_fast & (is_too_fast.mean() > 0.5)
    is_noise = (change_s > _UNEVEN * period_s) & (skew < _NOISE_SKEW)
    is_flutter = (share > _MOSTLY_FAST) & (is_heart | is_noise)
    if is_flutter.mean() > 2 / 3:  # then the rest is noise that was even by chance
        is_flutter = share > _MOSTLY_FAST / 2
    return np.asarray(is_flutter & (heights < 3 * height))


def _peaks(
    curve: BreathCurve, slope: Array, before: Array, steepest: Array, summits: Array, after: Array
) -> Array:
    """Smoothing moves a sawtooth's summit late, so each peak is looked for again without it."""
    smooth, breaths = curve.smooth, Spans(steepest, after)
    values, height = smooth[breaths.indices], smooth[summits]
    margin = _TOP * (height - np.maximum(smooth[before], smooth[after]))
    top_first, top_last = breaths.bounds(values >= breaths.spread(height - margin))
    top_s = (top_last - top_first) * _STEP_S
    is_clipped = (top_s > _CLIPPED_S[0]) & (top_s < _CLIPPED_S[1])

    # A held breath is highest anywhere, but its inhalation ends where the rise first stops.
    slopes = slope[breaths.indices]
    stops = (slopes <= 0) & (values >= breaths.spread(0.8 * height + 0.2 * smooth[before]))
    stop = breaths.bounds(stops | (breaths.indices == breaths.spread(summits)))[0]
    is_held = (top_last - stop) * _STEP_S > _HELD_S
    is_clipped &= ~is_held | (top_first <= stop)
    summits = np.where(is_held, stop, summits)

    # Noise can lift any point of a slow fall above the peak. So the more a breath is a sawtooth,
    # the more a later point must exceed an earlier one.
    fall_over_rise = -breaths.minima(slopes) / slope[steepest]
    sawtooth = (1 - fall_over_rise / _EVEN_SLOPES).clip(0, 1)
    width = curve.width_s[summits // BLOCK] * RATE_HZ
    tilt = _TILT * sawtooth * curve.noise[summits // BLOCK] / width
    first = np.maximum(2 * summits - (_BACK * width).astype(int), 2 * steepest + 1)
    last = np.clip(2 * summits + (_AHEAD * width).astype(int), first, 2 * after)
    near = Spans(np.minimum(first, last), last)
    peaks = near.argmax(curve.fine[near.indices] - near.spread(tilt) * near.indices)
    return np.where(is_clipped, top_first + top_last, peaks)


def _onsets(curve: BreathCurve, slope: Array, troughs: Array, steepest: Array) -> Array:
    """Where each rise reaches a tenth of its steepest slope."""
    rises, least = Spans(troughs, steepest), _ONSET_SLOPE * slope[steepest]
    is_slow = slope[rises.indices] < rises.spread(least)
    # A ripple can halt a slow rise halfway. That is not where it began.
    is_slow &= curve.smooth[rises.indices] <= rises.spread(
        0.6 * curve.smooth[troughs] + 0.4 * curve.smooth[steepest]
    )
    foot = rises.bounds(is_slow | (rises.indices == rises.spread(troughs)))[1]
    width = curve.width_s[foot // BLOCK] * RATE_HZ
    near = Spans(2 * foot, np.minimum(2 * foot + (2 * width).astype(int), 2 * steepest))
    tilt = least.astype(float) / 2
    return near.argmax(near.spread(tilt) * near.indices - curve.fine[near.indices])
