"""From a model's tracks to stretches of talk, and the breaths and coughs in them."""

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from breathline.dsp.signal import Array
from breathline.dsp.spans import inside, joined, spans_of, within
from breathline.inference.decisions import find_breaths
from breathline.inference.tracks import CURVE_HZ, Tracks
from breathline.measures.timeline import SPAN, Timeline, listed, middles_s
from breathline.measures.voices import LONGEST_PAUSE_S, Voice

_WORD_GAP_S = 0.25
_LEAD_S, _TRAIL_S = 1.0, 0.4  # talk takes in the breath that prepares it
_HALF_STEP_S = 0.5 / CURVE_HZ  # a breath across a join may have its middle this far outside


def timeline(tracks: Tracks, voice: Voice | None = None) -> Timeline:
    """Of one voice, or of all that is heard."""
    start_s, end_s = tracks.start_s, tracks.end_s
    heard_s = np.array([[start_s, end_s]])
    coughs, times = tracks.coughs, tracks.speech_db.times
    coughs_s = coughs[SPAN].to_numpy(float)
    speaking = (tracks.speech_db.samples > 0) & ~inside(coughs_s, times)
    is_heard = None
    if voice:
        heard_s, is_heard = within(voice.heard_s, heard_s), inside(voice.heard_s, times)
        coughs = coughs[inside(voice.turns_s, middles_s(coughs))]
        speaking &= is_heard
    speech_s = within(spans_of(tracks.speech_db.with_samples(speaking), _WORD_GAP_S), heard_s)
    speech_s = speech_s[speech_s[:, 1] - speech_s[:, 0] > 0.1]
    talk_s = within(joined(speech_s, LONGEST_PAUSE_S) + np.array([-_LEAD_S, _TRAIL_S]), heard_s)
    breaths = find_breaths(tracks.breathing, tracks.inhalation, talk_s=talk_s, is_heard=is_heard)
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
    breathing = tracks.breathing.with_samples((tracks.breathing.samples * weight).round(4) + 0.0)
    return Timeline(breathing, events, speech_s, talk_s)


def _cut_to(spans_s: Array, events: pd.DataFrame) -> pd.DataFrame:
    """Each event, cut to the span that holds its middle."""
    latest_s = middles_s(events) + _HALF_STEP_S + 1e-3  # as far as `inside` reaches
    low, high = spans_s[np.searchsorted(spans_s[:, 0], latest_s) - 1].T
    return events.assign(
        start_s=np.maximum(events.start_s, low), end_s=np.minimum(events.end_s, high)
    )
