"""The augmented Dickey-Fuller test, fast enough for thousands of breaths."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from breathline.dsp.signal import Array


def dickey_fuller(samples: Array) -> tuple[float, int, int]:
    """The statistic, lags and observations of statsmodels' `adfuller` with its defaults.

    That fits one regression for each number of lags. They are nested, so one QR factorisation
    holds them all. A signal that is constant or too short gives NaN.
    """
    x = np.asarray(samples, dtype=float)
    if len(x) < 10 or not np.ptp(x):
        return math.nan, 0, 0
    x = (x - x.mean()) / x.std()
    most = min(math.ceil(12 * (len(x) / 100) ** 0.25), len(x) // 2 - 2)
    count = len(x) - 1 - most
    left_over = np.cumsum(_factor(x, most)[::-1, -1] ** 2)[::-1][2:]
    with np.errstate(divide="ignore", invalid="ignore"):
        lags = int(np.argmin(count * np.log(left_over) + 2 * np.arange(len(left_over))))  # AIC
        # With the level as the last regressor, its t value is a ratio of two entries.
        r = _factor(x, lags, level_last=True)
        count = len(x) - 1 - lags
        statistic = np.sign(r[-2, -2]) * r[-2, -1] / abs(r[-1, -1]) * math.sqrt(count - lags - 2)
    return float(statistic), lags, count


def _factor(x: Array, lags: int, level_last: bool = False) -> Array:
    """R of the columns: constant, level, earlier changes, and the change that they explain."""
    changes = sliding_window_view(np.diff(x), lags + 1)[:, ::-1]
    columns = [x[lags:-1], changes[:, 1:]][:: -1 if level_last else 1]
    design = np.column_stack([np.ones(len(changes)), *columns, changes[:, 0]])
    return np.asarray(np.linalg.qr(design, mode="r"))
