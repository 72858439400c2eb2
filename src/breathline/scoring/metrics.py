"""Agreement between a predicted and a true series. Points where either is NaN are left out."""

import numpy as np

from breathline.dsp.signal import Array


def paired(predicted: Array, true: Array) -> tuple[Array, Array]:
    known = ~(np.isnan(predicted) | np.isnan(true))
    return predicted[known].astype(float), true[known].astype(float)


def pearson(predicted: Array, true: Array) -> float:
    """NaN if the reference is constant. A constant prediction scores 0, so it cannot drop out."""
    x, y = paired(predicted, true)
    if len(y) < 2 or not np.ptp(y):
        return np.nan
    return float(np.corrcoef(x, y)[0, 1]) if np.ptp(x) else 0.0


def mse(predicted: Array, true: Array) -> float:
    x, y = paired(predicted, true)
    return float(np.mean((x - y) ** 2)) if len(y) else np.nan


def ccc(predicted: Array, true: Array) -> float:
    """Lin's concordance correlation coefficient."""
    x, y = paired(predicted, true)
    if len(y) < 2 or not np.ptp(y):
        return np.nan
    covariance = np.mean((x - x.mean()) * (y - y.mean()))
    return float(2 * covariance / (x.var() + y.var() + (x.mean() - y.mean()) ** 2))
