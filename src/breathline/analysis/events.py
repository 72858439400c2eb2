"""From what the detectors say to stretches of talk, and the breaths and coughs in them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from breathline.analysis.listen import CURVE_HZ, Detections
from breathline.analysis.spans import inside, joined, spans_of, within
from breathline.analysis.voices import LONGEST_PAUSE_S, Voice
from breathline.dsp.breaths import breath_events, likely_inhalations
from breathline.dsp.signal import Array, Signal

COLUMNS = ["kind", "start_s", "end_s", "score"]
SPAN = ["start_s", "end_s"]

_WORD_GAP_S = 0.25
_LEAD_S, _TRAIL_S = 1.0, 0.4  # talk takes in the breath that prepares it
_LONGEST_GROUP_S = 9.0
_FAINT = 0.15
_HALF_STEP_S = 0.5 / CURVE_HZ  # a breath across a join may have its middle this far outside


@dataclass(frozen=True, eq=False)
class Timeline:
    breathing: Signal
    events: pd.DataFrame
    speech_s: Array
    """(spans, 2): speech without its pauses."""
    talk_s: Array
    """(spans, 2): speech with its pauses."""


def timeline(
    detections: Detections, start_s: float, end_s: float, voice: Voice | None = None
) -> Timeline:
    """Of one voice, or of all that is heard."""
    heard_s = np.array([[start_s, end_s]])
    coughs, times = detections.coughs, detections.speech_db.times
    coughs_s = coughs[SPAN].to_numpy(float)
    speaking = (detections.speech_db.samples > 0) & ~inside(coughs_s, times)
    is_heard = None
    if voice:
        heard_s, is_heard = within(voice.heard_s, heard_s), inside(voice.heard_s, times)
        coughs = coughs[inside(voice.turns_s, middles_s(coughs))]
        speaking &= is_heard
    speech_s = within(spans_of(detections.speech_db.with_samples(speaking), _WORD_GAP_S), heard_s)
    speech_s = speech_s[speech_s[:, 1] - speech_s[:, 0] > 0.1]
    talk_s = within(joined(speech_s, LONGEST_PAUSE_S) + np.array([-_LEAD_S, _TRAIL_S]), heard_s)
    breaths = _breaths(detections, talk_s, is_heard)
    middles = middles_s(breaths)
    is_kept = inside(talk_s, middles, 0.3) & ~inside(coughs_s, middles)
    if voice:
        breaths = _cut_to(heard_s, breaths[is_kept & inside(heard_s, middles, _HALF_STEP_S)])
    else:
        breaths = breaths[is_kept]
    events = listed([breaths.assign(kind="breath"), coughs.assign(kind="cough")], start_s, end_s)
    # Away from speech the model has nothing to go on, so the curve fades to its mean.
    weight = uniform_filter1d(inside(talk_s, times, 0.5).astype(float), 13, mode="nearest")
    weight *= 1 if is_heard is None else is_heard
    breathing = detections.breathing.with_samples(
        (detections.breathing.samples * weight).round(4) + 0.0
    )
    return Timeline(breathing, events, speech_s, talk_s)


def listed(kinds: list[pd.DataFrame], start_s: float, end_s: float) -> pd.DataFrame:
    """As in events.csv."""
    events = pd.concat(kinds)[COLUMNS].astype(dict.fromkeys(COLUMNS[1:], float))
    events[SPAN] = events[SPAN].to_numpy().clip(start_s, end_s)
    return events.round(3).sort_values("start_s", ignore_index=True)


def middles_s(events: pd.DataFrame) -> Array:
    return np.asarray(events.start_s.to_numpy(float) + events.end_s.to_numpy(float)) / 2


def rises(breathing: Signal, spans_s: Array) -> Array:
    """How far the curve climbs over each inhalation."""
    low, high = (breathing.at(spans_s + np.array([-0.12, 0.12]), hold=True)).T
    return np.asarray(np.maximum(high - low, 0))


def _cut_to(spans_s: Array, events: pd.DataFrame) -> pd.DataFrame:
    """Each event, cut to the span that holds its middle."""
    latest_s = middles_s(events) + _HALF_STEP_S + 1e-3  # as far as `inside` reaches
    low, high = spans_s[np.searchsorted(spans_s[:, 0], latest_s) - 1].T
    return events.assign(
        start_s=np.maximum(events.start_s, low), end_s=np.minimum(events.end_s, high)
    )


def _breaths(detections: Detections, talk_s: Array, is_heard: Array | None) -> pd.DataFrame:
    if (inhalation := detections.inhalation) is not None:
        sure = _found(likely_inhalations, inhalation, is_heard)
        faint = _found(partial(likely_inhalations, threshold=_FAINT), inhalation, is_heard)
        return _with_needed(sure, faint, talk_s)
    breaths = _found(breath_events, detections.breathing, is_heard)
    rise = rises(detections.breathing, breaths[SPAN].to_numpy(float))
    return breaths.assign(score=rise / rise.max(initial=1e-9))


def _found(
    find: Callable[[Signal], pd.DataFrame], signal: Signal, is_heard: Array | None
) -> pd.DataFrame:
    """In a voice's own time, as it was heard, so that a breath at a join is one and not two."""
    if is_heard is None or not is_heard.any():
        return find(signal)
    events = find(Signal(signal.samples[is_heard], signal.rate))
    steps = np.round(middles_s(events) * signal.rate).astype(int).clip(0, is_heard.sum() - 1)
    shift_s = signal.times[is_heard][steps] - steps / signal.rate
    return events.assign(start_s=events.start_s + shift_s, end_s=events.end_s + shift_s)


def _with_needed(breaths: pd.DataFrame, faint: pd.DataFrame, talk_s: Array) -> pd.DataFrame:
    """Add the likeliest of the doubtful breaths wherever talk runs on too long without one."""
    marks_s = np.sort(np.r_[-np.inf, middles_s(breaths), talk_s.ravel(), np.inf])
    faint, needed = faint.sort_values("score", ascending=False), []
    for row, middle_s in enumerate(middles_s(faint)):
        at = int(np.searchsorted(marks_s, middle_s))
        before_s, after_s = middle_s - marks_s[at - 1], marks_s[at] - middle_s
        if before_s + after_s > _LONGEST_GROUP_S and min(before_s, after_s) > 1.5:
            marks_s = np.insert(marks_s, at, middle_s)
            needed.append(row)
    return pd.concat([breaths, faint.iloc[needed]], ignore_index=True)
