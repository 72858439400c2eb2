"""From what the detectors say to stretches of talk, and the breaths and coughs in them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from breathline.analysis.listen import Detections
from breathline.analysis.speech import covered_s, joined, spans_of
from breathline.dsp.breaths import likely_inhalations
from breathline.dsp.signal import Array, Signal
from breathline.studies.breathing.scores import predicted_breaths

COLUMNS = ["kind", "start_s", "end_s", "score"]
SPAN = ["start_s", "end_s"]
LONGEST_PAUSE_S = 3.0
"""A longer one ends a stretch of talk, and does not count towards the rate."""

_WORD_GAP_S = 0.25
_LEAD_S, _TRAIL_S = 1.0, 0.4  # talk takes in the breath that prepares it
_LONGEST_GROUP_S = 9.0
_FAINT = 0.15


@dataclass(frozen=True, eq=False)
class Timeline:
    breathing: Signal
    events: pd.DataFrame
    speech_s: Array
    """(spans, 2): speech without its pauses."""
    talk_s: Array
    """(spans, 2): speech with its pauses."""


def timeline(detections: Detections, start_s: float, end_s: float) -> Timeline:
    coughs_s = detections.coughs[SPAN].to_numpy(float)
    times = detections.speech_db.times
    speaking = (detections.speech_db.samples > 0) & ~_inside(coughs_s, times)
    speech_s = spans_of(detections.speech_db.with_samples(speaking), _WORD_GAP_S).clip(
        start_s, end_s
    )
    speech_s = speech_s[speech_s[:, 1] - speech_s[:, 0] > 0.1]
    talk_s = joined(speech_s, LONGEST_PAUSE_S) + np.array([-_LEAD_S, _TRAIL_S])
    talk_s = talk_s.clip(start_s, end_s)
    breaths = _breaths(detections, talk_s)
    middles_s = breaths[SPAN].mean(axis=1).to_numpy(float)
    breaths = breaths[_inside(talk_s, middles_s, 0.3) & ~_inside(coughs_s, middles_s)]
    events = pd.concat([breaths.assign(kind="breath"), detections.coughs.assign(kind="cough")])[
        COLUMNS
    ]
    events = events.astype(dict.fromkeys(COLUMNS[1:], float))
    events[SPAN] = events[SPAN].clip(start_s, end_s)
    # Away from speech the model has nothing to go on, so the curve fades to its mean.
    weight = uniform_filter1d(_inside(talk_s, times, 0.5).astype(float), 13, mode="nearest")
    breathing = detections.breathing.with_samples(
        (detections.breathing.samples * weight).round(4) + 0.0
    )
    events = events.round(3).sort_values("start_s", ignore_index=True)
    return Timeline(breathing, events, speech_s, talk_s)


def _inside(spans_s: Array, times_s: Array, slack_s: float = 0.0) -> Array:
    reach_s = np.array([[-1], [1]]) * (slack_s + 1e-3)
    before, after = covered_s(spans_s, times_s + reach_s)
    return np.asarray(after > before)


def rises(breathing: Signal, spans_s: Array) -> Array:
    """How far the curve climbs over each inhalation."""
    low, high = (breathing.at(spans_s + np.array([-0.12, 0.12]), hold=True)).T
    return np.asarray(np.maximum(high - low, 0))


def _breaths(detections: Detections, talk_s: Array) -> pd.DataFrame:
    breaths = predicted_breaths(detections.breathing, detections.inhalation)
    if detections.inhalation is not None:
        return _with_needed(breaths, likely_inhalations(detections.inhalation, _FAINT), talk_s)
    rise = rises(detections.breathing, breaths[SPAN].to_numpy(float))
    return breaths.assign(score=rise / rise.max(initial=1e-9))


def _with_needed(breaths: pd.DataFrame, faint: pd.DataFrame, talk_s: Array) -> pd.DataFrame:
    """Add the likeliest of the doubtful breaths wherever talk runs on too long without one."""
    marks_s = np.sort(np.r_[-np.inf, breaths[SPAN].mean(axis=1), talk_s.ravel(), np.inf])
    needed = []
    for label, middle_s in faint.sort_values("score", ascending=False)[SPAN].mean(axis=1).items():
        at = int(np.searchsorted(marks_s, middle_s))
        before_s, after_s = middle_s - marks_s[at - 1], marks_s[at] - middle_s
        if before_s + after_s > _LONGEST_GROUP_S and min(before_s, after_s) > 1.5:
            marks_s = np.insert(marks_s, at, middle_s)
            needed.append(label)
    return pd.concat([breaths, faint.loc[needed]], ignore_index=True)
