"""The belt that a speaker would have worn, from when they spoke and when they breathed in."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from breathline.dsp.signal import Array, Signal, clock
from breathline.studies.breathing.recipes._splicing import Gap

RATE_HZ = 25
_LONGEST_GROUP_S = 7.0
_SURE_PAUSE_S = 1.1
_LIKELY_PAUSE_S = 0.5  # from here on, a longer pause of a reader is no likelier to hold a breath
_SHORTEST_PAUSE_S = 0.25
_SILENT_BREATH_S = 0.55
_USUAL_GROUP_S = 3.5
_USUAL_RISE_S = 0.6
_USUAL_LOW, _EMPTY = 0.2, -0.5  # volumes, where a usual inhalation ends at 1
# How far a peak follows the coming breath group, the inhalation's length and the trough before it.
_ANTICIPATION, _EFFORT, _MEMORY = 0.42, 0.13, 0.2
_RECOIL, _RECOIL_S = 0.12, 0.5  # this share of a breath is lost again at once
_FLOW = 0.2  # share of the air that is left, each second
_LEAK = 0.7  # of that flow, in a pause


def inhalations(gaps: Sequence[Gap], end_s: float) -> Array:
    """(breaths, 2) in seconds: those that can be heard, and the silent ones that there must be.

    Nobody holds a long pause without breathing, nor speaks on and on with one breath.
    """
    spans = [gap.breath_s for gap in gaps if gap.breath_s]
    silent = [g for g in gaps if not g.breath_s and g.start_s > 0 and g.end_s < end_s]
    for gap in sorted(silent, key=lambda gap: gap.start_s - gap.end_s):
        before_s = max((last for _, last in spans if last <= gap.end_s), default=0.0)
        after_s = min((first for first, _ in spans if first >= gap.start_s), default=end_s)
        length_s = gap.end_s - gap.start_s
        is_due = length_s > _LIKELY_PAUSE_S or after_s - before_s > _LONGEST_GROUP_S
        is_needed = is_due and min(gap.start_s - before_s, after_s - gap.end_s) > 1
        if length_s > _SURE_PAUSE_S or (is_needed and length_s > _SHORTEST_PAUSE_S):
            last_s = gap.end_s - 0.05
            spans.append((max(gap.start_s + 0.05, last_s - _SILENT_BREATH_S), last_s))
    return np.array(sorted(spans)).reshape(-1, 2)


def _rises_s(gaps: Sequence[Gap], breaths_s: Array) -> Array:
    """The chest starts to move before the air is heard, and goes on until the voice sets in."""
    resumed_s = np.array([*(gap.end_s for gap in gaps), np.inf])
    first_s, last_s = breaths_s.T
    voice_s = resumed_s[np.searchsorted(resumed_s, first_s)]
    rises_s = np.c_[first_s - 0.1, np.clip(voice_s + 0.04, last_s + 0.08, last_s + 0.2)]
    if gaps and gaps[0].start_s <= 0 and gaps[0].end_s > _SILENT_BREATH_S and not gaps[0].breath_s:
        # Speech that follows an opening silence was prepared by a breath, heard or not.
        return np.r_[[[gaps[0].end_s - _SILENT_BREATH_S, gaps[0].end_s]], rises_s]
    return np.asarray(rises_s)


def belt(gaps: Sequence[Gap], breaths_s: Array, end_s: float) -> Signal:
    """Lung volume: it rises in each inhalation, and falls faster when it is high."""
    times = clock(0, end_s, RATE_HZ)
    flow = np.full(len(times), _FLOW)
    for gap in gaps:
        flow[(times >= gap.start_s) & (times < gap.end_s)] *= _LEAK
    rises_s = _rises_s(gaps, breaths_s)
    spans = np.round(rises_s * RATE_HZ).astype(int).clip(0, len(times))
    volume = np.empty(len(times))
    # The longer the first breath group lasts, the more air it began with.
    level = min(_USUAL_LOW + 0.2 * rises_s[:, 0].min(initial=end_s), 1.2)
    recoil, done = 0.0, 0

    def exhale(until: int) -> float:
        spent = np.cumsum(flow[done:until]) / RATE_HZ
        fallen = _EMPTY + (level - recoil - _EMPTY) * np.exp(-spent)
        volume[done:until] = fallen + recoil * np.exp(-spent / _FLOW / _RECOIL_S)
        return float(volume[until - 1]) if until > done else level

    beyond = np.full(2, len(times) + _USUAL_GROUP_S * RATE_HZ / 2)
    for (first, last), (following, _) in pairwise([*spans, beyond]):
        first, last = max(first, done), max(last, done)
        low = exhale(first)
        goal = (
            1
            + _ANTICIPATION * (min((following - last) / RATE_HZ / _USUAL_GROUP_S, 2) - 1)
            + _EFFORT * np.log(np.clip((last - first) / RATE_HZ / _USUAL_RISE_S, 0.3, 2))
            + _MEMORY * (low - _USUAL_LOW)
        )
        level = max(goal, low + 0.2)
        eased = (1 - np.cos(np.linspace(0, np.pi, last - first))) / 2
        volume[first:last] = low + (level - low) * eased
        recoil, done = _RECOIL * (level - low), last
    exhale(len(times))
    return Signal(volume, RATE_HZ)
