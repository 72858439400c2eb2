"""The times of a recording's events with one label."""

import numpy as np

from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Array

UNSURE = "unsure"
"""Training takes an event with this label neither as a breath or a cough, nor as their absence."""


def labelled_spans(recording: Recording, label: str | None) -> Array:
    """(events, 2) in seconds, in order. Letter case does not count."""
    events = recording.events
    if events is None or events.empty or label is None:
        return np.empty((0, 2))
    chosen = events[events.label.str.casefold() == label.casefold()].sort_values("start_s")
    return np.array(chosen[["start_s", "end_s"]], float)
