"""The examples that a cough detector is ranked on, each with the top score of its bursts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from breathline.corpora.marks import unreviewed_of, unreviewed_spans
from breathline.corpora.prepared import Recording
from breathline.corpora.references import KINDS
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.signal import Array
from breathline.dsp.spans import union
from breathline.inference import decisions
from breathline.measures.timeline import SPAN
from breathline.scoring.events import overlaps
from breathline.studies.cough.scores import coughs_are_known, is_cough_clip, timed_coughs

_COLUMNS = ["recording", "speaker", "start_s", "end_s", "label", "score", "is_flagged"]


def sound_labels(spans_s: Array, recording: Recording) -> Array:
    """What is heard in spans without a cough: a timed event, or else the recording's `label`."""
    own = recording.labels.get("label", "")
    labels = np.full(len(spans_s), "other" if own.casefold() in ("", "cough") else own, object)
    if recording.events is not None:
        timed = recording.events[~recording.events.label.isin([*KINDS, *map(unreviewed_of, KINDS)])]
        for label, events in timed.sort_values("start_s").groupby("label"):
            labels[overlaps(spans_s, events[SPAN].to_numpy(float))] = label
    return labels


def _tiles(recording: Recording, length_s: float) -> Array:
    audio = recording.audio
    edges = np.linspace(audio.start_s, audio.end_s, max(round(audio.duration_s / length_s), 1) + 1)
    return np.asarray(np.c_[edges[:-1], edges[1:]])


def _examples(recording: Recording, snippet_s: float, clip_s: float) -> tuple[Array, list[str]]:
    if is_cough_clip(recording):
        return _tiles(recording, np.inf), ["cough"]
    coughs_s = timed_coughs(recording)
    tiles_s = _tiles(recording, clip_s if recording.events is None else snippet_s)
    tiles_s = tiles_s[~overlaps(tiles_s, union(coughs_s, unreviewed_spans(recording, "cough")))]
    labels = ["cough"] * len(coughs_s) + list(sound_labels(tiles_s, recording))
    return np.concatenate([coughs_s, tiles_s]), labels


def clip_scores(
    predictions: pd.DataFrame,
    recordings: Sequence[Recording],
    snippet_s: float = 1.0,
    clip_s: float = 5.0,
) -> pd.DataFrame:
    """A row for each example, from one fold's predictions.

    A clip of coughing is one example, and any other recording without events is cut into clips.
    With events, each cough is an example, and so is each snippet that touches none.
    A recording that was not labelled for coughs has no example.
    """
    by_id, rows = {recording.id: recording for recording in recordings}, []
    for name, bursts in predictions.groupby("recording", sort=False):
        recording = by_id[str(name)]
        if is_unlabelled(recording) or not coughs_are_known(recording):
            continue
        (starts_s, ends_s), scores = bursts[SPAN].to_numpy().T, bursts.prediction.to_numpy()
        threshold, middles_s = bursts.prediction_threshold.iloc[0], (starts_s + ends_s) / 2
        for (start_s, end_s), label in zip(*_examples(recording, snippet_s, clip_s), strict=True):
            if label == "cough":
                inside = (starts_s < end_s) & (ends_s > start_s)
            else:
                inside = (middles_s >= start_s) & (middles_s < end_s)
                inside |= (starts_s <= start_s) & (ends_s >= end_s)
            score = scores[inside].max(initial=0)
            is_flagged = decisions.is_cough(score, threshold)
            rows.append((name, recording.speaker, start_s, end_s, label, score, is_flagged))
    return pd.DataFrame(rows, columns=_COLUMNS)


def ranking(clips: pd.DataFrame) -> dict[str, float]:
    """`auc` and `average_precision`; NaN unless there are both coughs and other sounds."""
    from sklearn import metrics  # a second's import, which predicting does without

    is_cough = clips.label == "cough"
    if is_cough.nunique() < 2:
        return {"auc": np.nan, "average_precision": np.nan}
    return {
        "auc": float(metrics.roc_auc_score(is_cough, clips.score)),
        "average_precision": float(metrics.average_precision_score(is_cough, clips.score)),
    }
