"""Statistical spectrum descriptors of a recording into a support vector regressor."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from breathline.dsp.signal import Array
from breathline.features.takes import State, Take, values
from breathline.options import Count

KEEPS_EXAMPLES = True
TASKS = ("spirometry",)
EXTRACTORS = ("logmel",)
DEFAULTS = {"features": "logmel80"}

_COSTS = (0.1, 1.0, 10.0)
_GAMMAS = (0.1, 0.3, 1.0)  # over the number of descriptors


@dataclass(frozen=True)
class Options:
    descriptor_bands: Count = 24
    """Neighbouring Mel bands are summed into this many."""


def descriptors(log_mel: Array, bands: int) -> Array:
    """(7 * bands,): mean, median, variance, skewness, kurtosis, minimum and maximum in dB."""
    groups = np.array_split(10 ** (log_mel.astype(float) / 10), min(bands, log_mel.shape[1]), 1)
    levels = 10 * np.log10(np.stack([group.sum(axis=1) for group in groups], axis=1))
    mean, variance = levels.mean(axis=0), levels.var(axis=0)
    scores = (levels - mean) / np.sqrt(variance + 1e-12)
    squares = scores * scores
    shape = [(squares * scores).mean(axis=0), (squares * squares).mean(axis=0)]
    extremes = [levels.min(axis=0), levels.max(axis=0)]
    return np.concatenate([mean, np.median(levels, axis=0), variance, *shape, *extremes])


def _described(takes: Sequence[Take], options: Options) -> Array:
    frames = (np.concatenate([p.samples for p in take.phonations]) for take in takes)
    return np.stack([descriptors(log_mel, options.descriptor_bands) for log_mel in frames])


def fit(train: Sequence[Take], validation: Sequence[Take], options: Options, target: str) -> State:
    """The cost and the width of the Gaussian kernel are chosen on validation."""
    from sklearn.svm import SVR

    x, y = _described(train, options), values(train)
    mean, sd, spread = x.mean(axis=0), x.std(axis=0) + 1e-6, float(y.std()) or 1.0
    held_out = (_described(validation, options) - mean) / sd
    best = min(
        (
            SVR(C=cost * spread, epsilon=0.1 * spread, gamma=gamma / len(mean)).fit(
                (x - mean) / sd, y
            )
            for cost, gamma in product(_COSTS, _GAMMAS)
        ),
        key=lambda svr: np.abs(svr.predict(held_out) - values(validation)).mean(),
    )
    return {
        "mean": mean,
        "sd": sd,
        "gamma": best.gamma,
        "support": best.support_vectors_,
        "dual": best.dual_coef_[0],
        "intercept": float(best.intercept_[0]),
    }


def estimate(state: State, takes: Sequence[Take], options: Options) -> Array:
    x, support = (_described(takes, options) - state["mean"]) / state["sd"], state["support"]
    distances = (x**2).sum(axis=1)[:, None] - 2 * x @ support.T + (support**2).sum(axis=1)
    return np.asarray(np.exp(-state["gamma"] * distances) @ state["dual"] + state["intercept"])
