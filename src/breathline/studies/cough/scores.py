"""Coughs as events: the decision threshold, and agreement with a reference."""

from dataclasses import replace

import numpy as np
import pandas as pd

from breathline.corpora.marks import unreviewed_spans
from breathline.corpora.prepared import Recording
from breathline.corpora.references import labelled_breaths, labels_kind, stated_kinds
from breathline.dsp.signal import Array
from breathline.dsp.spans import inside
from breathline.inference.decisions import find_coughs
from breathline.measures.timeline import SPAN
from breathline.scoring.events import overlaps

_SHORTEST_S, _ORDINARY_S = 0.02, 0.3


def is_cough_clip(recording: Recording) -> bool:
    """Whether it is labelled as coughing, with no times to say where."""
    is_labelled = recording.labels.get("label", "").casefold() == "cough"
    return is_labelled and not len(timed_coughs(recording))


def coughs_are_known(recording: Recording) -> bool:
    """Whether a recording says that, or where, it has coughs, or that it has none.

    Audio without `events` has none, unless `labelled_events` is given and leaves coughs out.
    """
    if is_cough_clip(recording):
        return True
    if recording.events is not None:
        return labels_kind(recording, "cough")
    stated = stated_kinds(recording)
    return stated is None or "cough" in stated


def timed_coughs(recording: Recording) -> Array:
    """(coughs, 2) in seconds, in order and without overlap.

    A point marks the start of a cough of ordinary length. A cough marked twice counts once.
    """
    if recording.events is None:
        return np.empty((0, 2))
    coughs = recording.events[recording.events.label == "cough"].sort_values("start_s")
    start_s, end_s = coughs[SPAN].to_numpy(float).T
    end_s = np.where(end_s > start_s + _SHORTEST_S, end_s, start_s + _ORDINARY_S)
    spans_s = np.c_[start_s, np.minimum(end_s, np.append(start_s[1:], np.inf))]
    return np.asarray(spans_s[spans_s[:, 1] - start_s > _SHORTEST_S])


def breath_reference(recording: Recording) -> Recording:
    """Labelled inhalations come before a belt's peaks, of which a cough can hide one."""
    breaths = labelled_breaths(recording)
    return recording if breaths is None or breaths.empty else replace(recording, belt=None)


def flagged_spans(predictions: pd.DataFrame) -> Array:
    """(coughs, 2) of one recording and fold."""
    return np.asarray(find_coughs([predictions])[SPAN].to_numpy(float))


def scored_spans(found_s: Array, recording: Recording) -> Array:
    """Without those of which nobody has said whether they are coughs."""
    is_open = inside(unreviewed_spans(recording, "cough"), found_s.mean(axis=1))
    return np.asarray(found_s[~is_open | overlaps(found_s, timed_coughs(recording))])


def best_threshold(is_cough: Array, scores: Array, beta: float = 1.0) -> float:
    """The threshold with the highest F-beta, halfway between the two scores that it parts."""
    levels, ranks = np.unique(-scores.astype(float), return_inverse=True)
    hits, flagged = np.bincount(ranks, is_cough).cumsum(), np.bincount(ranks).cumsum()
    best = int(np.argmax(hits / (beta**2 * is_cough.sum() + flagged)))
    return float(-levels[best : best + 2].mean())
