"""What was found in one recording."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.analysis.sources import Source
from breathline.analysis.voices import Conversation
from breathline.dsp.signal import Array, Signal


@dataclass(frozen=True, eq=False)
class Decoded:
    """What a first reading showed of the audio, and a report needs for the second."""

    start_s: float
    end_s: float
    loudest: float
    mix: Array | None = None


@dataclass(frozen=True, eq=False)
class Findings:
    source: Source
    breathing: Signal
    """At 25 Hz, in standard deviations of a belt; up is inhalation. It is 0 away from speech."""
    events: pd.DataFrame
    """`kind` (`breath` or `cough`), `start_s`, `end_s` and `score`; with turns, also `speaker`."""
    talk_s: Array
    """(stretches, 2): where somebody talks, pauses included. The rate is taken over these."""
    summary: dict[str, Any]
    """As in summary.json."""
    decoded: Decoded
    conversation: Conversation | None = None
