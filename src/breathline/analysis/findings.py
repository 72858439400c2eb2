"""What was found in one recording."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.analysis.sources import Source
from breathline.dsp.signal import Array, Signal


@dataclass(frozen=True, eq=False)
class Findings:
    source: Source
    breathing: Signal
    """At 25 Hz, in standard deviations of a belt; up is inhalation. It is 0 away from speech."""
    events: pd.DataFrame
    """`kind` (`breath` or `cough`), `start_s`, `end_s` and `score`."""
    talk_s: Array
    """(stretches, 2): where somebody talks, pauses included. The rate is taken over these."""
    summary: dict[str, Any]
    """As in summary.json."""
