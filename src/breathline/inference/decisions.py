"""From what a model says to breaths and coughs. `analyze` and every table decide here."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from breathline.dsp.breaths import Detector, breath_events, likely_inhalations
from breathline.dsp.signal import Array, Signal
from breathline.measures.timeline import SPAN, middles_s, rises

_LONGEST_GROUP_S = 9.0
_FAINT = 0.15


def is_cough(score: Any, threshold: Any) -> Any:
    """For single values or columns. A score of 0 stands for no burst at all."""
    return (score >= threshold) & (score > 0)


def find_coughs(folds: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """`start_s`, `end_s` and `score` of the bursts that are coughs by the mean of the folds."""
    columns = ["prediction", "prediction_threshold"]
    bursts = pd.concat(folds).groupby(SPAN, as_index=False)[columns].mean()
    found = bursts[is_cough(bursts.prediction, bursts.prediction_threshold)]
    # Folds that read different features cut one cough at different times.
    found = found[~(found.start_s < found.end_s.cummax().shift())]
    return found[SPAN].assign(score=found.prediction)


def find_breaths(
    breathing: Signal,
    inhalation: Signal | None,
    detector: Detector = "adaptive",
    talk_s: Array | None = None,
    is_heard: Array | None = None,
) -> pd.DataFrame:
    """`start_s`, `end_s` and `score`: from the inhalation output, or else from the curve's peaks.

    Given `talk_s`, (spans, 2), a doubtful inhalation counts where talk runs on too long without
    one. `is_heard` marks the steps that belong to the voice in question.
    """
    if inhalation is None:
        breaths = _found(partial(breath_events, detector=detector), breathing, is_heard)
        rise = rises(breathing, breaths[SPAN].to_numpy(float))
        return breaths.assign(score=rise / rise.max(initial=1e-9))
    sure = _found(likely_inhalations, inhalation, is_heard)
    if talk_s is None:
        return sure
    faint = _found(partial(likely_inhalations, threshold=_FAINT), inhalation, is_heard)
    return _with_needed(sure, faint, talk_s)


def _found(
    find: Callable[[Signal], pd.DataFrame], signal: Signal, is_heard: Array | None
) -> pd.DataFrame:
    """In a voice's own time, as it was heard, so that a breath at a join is one and not two."""
    if is_heard is None or not is_heard.any():
        return find(signal)
    events = find(Signal(signal.samples[is_heard], signal.rate))
    steps = np.round(middles_s(events) * signal.rate).astype(int).clip(0, is_heard.sum() - 1)
    shift_s = signal.times[is_heard][steps] - steps / signal.rate
    return events.assign(start_s=events.start_s + shift_s, end_s=events.end_s + shift_s)


def _with_needed(breaths: pd.DataFrame, faint: pd.DataFrame, talk_s: Array) -> pd.DataFrame:
    """Add the likeliest of the doubtful breaths wherever talk runs on too long without one."""
    marks_s = np.sort(np.r_[-np.inf, middles_s(breaths), talk_s.ravel(), np.inf])
    faint, needed = faint.sort_values("score", ascending=False), []
    for row, middle_s in enumerate(middles_s(faint)):
        at = int(np.searchsorted(marks_s, middle_s))
        before_s, after_s = middle_s - marks_s[at - 1], marks_s[at] - middle_s
        if before_s + after_s > _LONGEST_GROUP_S and min(before_s, after_s) > 1.5:
            marks_s = np.insert(marks_s, at, middle_s)
            needed.append(row)
    return pd.concat([breaths, faint.iloc[needed]], ignore_index=True)
