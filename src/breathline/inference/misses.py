"""Where a breath or a cough may have been missed, for a person to check."""

import numpy as np
import pandas as pd

from breathline.dsp.breaths import likely_inhalations
from breathline.dsp.signal import Array
from breathline.dsp.spans import gaps, inside, within
from breathline.inference.decisions import FAINT
from breathline.inference.tracks import Tracks
from breathline.measures.timeline import SPAN, Timeline, middles_s
from breathline.scoring.events import overlaps

_USUAL_BREATH_S = 0.4
_BEFORE_SPEECH_S = 0.04


def likely_misses(tracks: Tracks, line: Timeline) -> pd.DataFrame:
    """`kind`, `start_s`, `end_s` and `score` of what the model nearly called an event, and of the
    end of every other pause without a breath. None overlaps an event.
    """
    taken_s = line.events[SPAN].to_numpy(float)
    breaths = _in_pauses(tracks, line)
    if tracks.inhalation is not None:
        faint = likely_inhalations(tracks.inhalation, FAINT)
        faint = faint[inside(line.talk_s, middles_s(faint)) & _is_clear(faint, taken_s)]
        pauses_s = breaths[["pause_s", "end_s"]].to_numpy(float)
        breaths = pd.concat([faint, breaths[~overlaps(pauses_s, faint[SPAN].to_numpy(float))]])
    coughs = pd.concat([tracks.coughs, tracks.near_coughs]).sort_values("start_s")
    coughs = coughs[inside(line.listened_s, middles_s(coughs))]
    found = pd.concat([breaths.assign(kind="breath"), coughs.assign(kind="cough")])
    found = found[["kind", *SPAN, "score"]].astype(dict.fromkeys([*SPAN, "score"], float))
    found[SPAN] = found[SPAN].to_numpy().clip(tracks.start_s, tracks.end_s)
    found = found.round(3).sort_values("start_s")
    return found[_is_clear(found, taken_s)].reset_index(drop=True)


def _is_clear(found: pd.DataFrame, taken_s: Array) -> Array:
    return ~overlaps(found[SPAN].to_numpy(float), taken_s)


def _in_pauses(tracks: Tracks, line: Timeline) -> pd.DataFrame:
    """People breathe in just before they speak. `pause_s` is where each pause begins."""
    pauses_s = within(line.talk_s, gaps(line.speech_s))
    is_free = ~overlaps(pauses_s, line.spans_s("breath")) & inside(line.speech_s, pauses_s[:, 1])
    begun_s, ends_s = (pauses_s[is_free] - [0, _BEFORE_SPEECH_S]).T
    spans_s = np.c_[np.maximum(begun_s, ends_s - _USUAL_BREATH_S), ends_s]
    likely = tracks.inhalation
    scores = [likely.crop(*span_s).samples.max(initial=0) if likely else 0.0 for span_s in spans_s]
    pauses = pd.DataFrame(spans_s, columns=SPAN).assign(score=scores, pause_s=begun_s)
    return pauses[pauses.end_s - pauses.start_s > 0.1]
