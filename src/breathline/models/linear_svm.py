"""A linear support vector machine with squared hinge loss, on a breath's mean features."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from breathline.dsp.dtw import pooled
from breathline.dsp.signal import Array, Signal
from breathline.options import Count, Positive

TASKS = ("breath_id",)
DEFAULTS = {"features": "hht"}
EXTRACTORS = ("hht", "logmel", "spectrogram", "waveform")


@dataclass(frozen=True)
class Options:
    segments: Count = 3
    """Features are averaged over this many equal parts of the breath."""
    cost: Positive = 1.0
    """The weight of errors against that of the margin."""


def fit(breaths: Sequence[Signal], labels: Array, options: Options) -> dict[str, Array]:
    from sklearn.svm import LinearSVC

    svm = LinearSVC(C=options.cost, dual=False).fit(_vectors(breaths, options), labels)
    weights = np.column_stack([svm.coef_, svm.intercept_])
    return {"weights": np.vstack([-weights, weights]) if len(weights) == 1 else weights}


def probabilities(
    arrays: Mapping[str, Array], breaths: Sequence[Signal], options: Options
) -> Array:
    """The softmax of the margins: in the right order, but not calibrated."""
    margins = _vectors(breaths, options) @ arrays["weights"][:, :-1].T + arrays["weights"][:, -1]
    odds = np.exp(margins - margins.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def _vectors(breaths: Sequence[Signal], options: Options) -> Array:
    return np.array([pooled(breath.samples, options.segments).ravel() for breath in breaths])
