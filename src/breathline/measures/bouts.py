"""Runs of coughs."""

import numpy as np
import pandas as pd

from breathline.dsp.signal import Array
from breathline.measures.timeline import SPAN

BOUT_GAP_S = 2.0


def bout_numbers(spans_s: Array, gap_s: float = BOUT_GAP_S) -> Array:
    """Each cough's bout, counted from 1. A pause of `gap_s` or more ends a bout."""
    reached_s = np.maximum.accumulate(np.append(-np.inf, spans_s[:-1, 1]))
    return np.cumsum(spans_s[:, 0] - reached_s >= gap_s)


def bout_spans(spans_s: Array, gap_s: float = BOUT_GAP_S) -> Array:
    bouts = pd.DataFrame(spans_s, columns=SPAN).groupby(bout_numbers(spans_s, gap_s))
    return np.asarray(np.c_[bouts.start_s.min(), bouts.end_s.max()])
