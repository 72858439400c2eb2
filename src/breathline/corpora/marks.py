"""The times of a recording's events with one label."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from breathline.corpora.prepared import Recording
from breathline.corpora.references import stated_kinds
from breathline.dsp.signal import Array
from breathline.dsp.spans import union
from breathline.io.events.review import UNSURE

HEARD, SPEECH, MUSIC = "heard", "speech", "music"
"""The marks that a breathing network can learn. `heard` is a breath whose sound is in the audio."""


def unsure_of(mark: str) -> str:
    """The label of the time in which only this mark is unsure."""
    return f"{UNSURE}_{mark}"


def unreviewed_of(kind: str) -> str:
    """The label of the time in which nobody looked for this kind. It is not scored either."""
    return f"unreviewed_{kind}"


def unreviewed_spans(recording: Recording, kind: str) -> Array:
    return union(labelled_spans(recording, unreviewed_of(kind)))


def unknown_labels(kind: str) -> tuple[str, ...]:
    """Of what training takes neither for this kind of event, nor for its absence."""
    return UNSURE, unsure_of(kind), unreviewed_of(kind)


def unknown_spans(recording: Recording, kind: str) -> Array:
    """In order of their starts. They may overlap, and a point stays, which `union` would drop."""
    spans_s = np.concatenate([labelled_spans(recording, label) for label in unknown_labels(kind)])
    return np.asarray(spans_s[np.argsort(spans_s[:, 0], kind="stable")])


def labels_mark(recording: Recording, mark: str) -> bool:
    """Whether `events` has this mark wherever it applies."""
    is_stated = recording.events is not None and mark in (stated_kinds(recording) or ())
    return is_stated or bool(len(labelled_spans(recording, mark)))


def labelled_spans(recording: Recording, label: str | None) -> Array:
    """(events, 2) in seconds, in order. Letter case does not count."""
    events = recording.events
    if events is None or events.empty or label is None:
        return np.empty((0, 2))
    chosen = events[events.label.str.casefold() == label.casefold()].sort_values("start_s")
    return np.array(chosen[["start_s", "end_s"]], float)


def as_events(marks: Mapping[str, Array]) -> list[pd.DataFrame]:
    """From each label's (events, 2) in seconds, a frame like a recording's `events`."""
    return [
        pd.DataFrame(spans_s, columns=["start_s", "end_s"]).assign(label=label)
        for label, spans_s in marks.items()
    ]
