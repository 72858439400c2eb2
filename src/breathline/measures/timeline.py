"""One voice's breathing over time, which is all that its figures and pages are made from."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import NO_SPANS

COLUMNS = ["kind", "start_s", "end_s", "score", "evidence"]
SPAN = ["start_s", "end_s"]
HEARD, INFERRED = "heard", "inferred"
"""The `evidence` of an event: its own sound, or the timing of speech alone."""


@dataclass(frozen=True, eq=False)
class Timeline:
    breathing: Signal
    """At 25 Hz, in standard deviations of a belt; up is inhalation. It is 0 away from speech."""
    events: pd.DataFrame
    """`kind` (`breath` or `cough`), `start_s`, `end_s`, `score` and `evidence`; with turns, also
    `speaker`."""
    speech_s: Array
    """(spans, 2): speech without its pauses."""
    talk_s: Array
    """(spans, 2): speech with its pauses. The rate is taken over these."""
    music_s: Array = field(default_factory=lambda: NO_SPANS, kw_only=True)
    """(spans, 2): music, which is left out."""


def listed(kinds: list[pd.DataFrame], start_s: float, end_s: float) -> pd.DataFrame:
    """As in events.csv."""
    events = pd.concat(kinds)[COLUMNS].astype(dict.fromkeys([*SPAN, "score"], float))
    events[SPAN] = events[SPAN].to_numpy().clip(start_s, end_s)
    return events.round(3).sort_values("start_s", ignore_index=True)


def middles_s(events: pd.DataFrame) -> Array:
    return np.asarray(events.start_s.to_numpy(float) + events.end_s.to_numpy(float)) / 2


def rises(breathing: Signal, spans_s: Array) -> Array:
    """How far the curve climbs over each inhalation."""
    low, high = (breathing.at(spans_s + np.array([-0.12, 0.12]), hold=True)).T
    return np.asarray(np.maximum(high - low, 0))
