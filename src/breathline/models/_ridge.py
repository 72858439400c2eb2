"""Ridge regression on a few values per recording, any of which may be missing."""

from collections.abc import Sequence

import numpy as np

from breathline.dsp.signal import Array
from breathline.features.takes import State, Take, values

_PENALTIES = np.geomspace(1e-3, 100, 11)
_MOST_SD = 4.0  # an outlier is not extrapolated from


def fit_ridge(x: Array, takes: Sequence[Take]) -> State:
    """Fit the takes' values, or their logarithm if all are positive: volumes scale by factors.

    The penalty is cross-validated over the training speakers. That leaves the validation speakers
    unused, so their errors calibrate the prediction interval without bias.
    """
    known = np.ma.masked_invalid(x)
    y = values(takes)
    state: State = {
        "mean": known.mean(axis=0).filled(0),
        "sd": np.where((sd := known.std(axis=0).filled(0)) > 1e-9, sd, np.inf),
        "logarithm": bool((y > 0).all()),
    }
    x, y = _standardised(state, x), np.log(y) if state["logarithm"] else y
    groups = np.unique([take.recording.speaker for take in takes], return_inverse=True)[1] % 10

    def held_out_error(penalty: float) -> float:
        error = 0.0
        for held in (groups == group for group in np.unique(groups)):
            weights, intercept = _solve(x[~held], y[~held], penalty)
            error += np.sum((x[held] @ weights + intercept - y[held]) ** 2)
        return error

    penalty = min(_PENALTIES, key=held_out_error) if groups.any() else _PENALTIES[-1]
    weights, intercept = _solve(x, y, penalty)
    return state | {"weights": weights, "intercept": intercept}


def apply_ridge(state: State, x: Array) -> Array:
    y = _standardised(state, x) @ state["weights"] + state["intercept"]
    return np.asarray(np.exp(y) if state["logarithm"] else y)


def _standardised(state: State, x: Array) -> Array:
    return np.asarray(np.nan_to_num((x - state["mean"]) / state["sd"]).clip(-_MOST_SD, _MOST_SD))


def _solve(x: Array, y: Array, penalty: float) -> tuple[Array, float]:
    centred = x - x.mean(axis=0)
    gram = centred.T @ centred / len(x) + penalty * np.eye(x.shape[1])
    weights = np.linalg.solve(gram, centred.T @ y / len(x))
    return weights, float(y.mean() - x.mean(axis=0) @ weights)
