"""95 % intervals for the figures of one recording: what longer talk of the same kind would show.

None of them covers events that a model misses or invents.
"""

import numpy as np
from scipy.special import bdtr, gammaincinv, stdtrit

from breathline.dsp.signal import Array
from breathline.dsp.spans import covered_s, total_s
from breathline.measures.bouts import bout_numbers

# The spread of breath cycles over their mean, and how many cycles that belief is worth.
_USUAL_VARIATION, _USUAL_WEIGHT = 0.45, 4
_USUAL_BOUT = 2


def rate_interval(breaths_s: Array, talk_s: Array) -> tuple[float, float]:
    """Of the breaths a minute.

    On the clock of talk, breaths are taken as a renewal process. A count of n then has the variance
    n c^2 + 1/6, where c is the cycles' coefficient of variation.
    """
    count = len(breaths_s)
    cycles_s = np.diff(covered_s(talk_s, np.sort(breaths_s.mean(axis=1))))
    squares = float(np.sum((cycles_s / max(cycles_s.mean(), 1e-9) - 1) ** 2))
    freedom = len(cycles_s) - 1 + _USUAL_WEIGHT
    variation = (squares + _USUAL_WEIGHT * _USUAL_VARIATION**2) / freedom
    factor = float(np.exp(stdtrit(freedom, 0.975) * np.sqrt(count * variation + 1 / 6) / count))
    rate = 60 * count / total_s(talk_s)
    return round(rate / factor, 1), round(rate * factor, 1)


def median_interval(values: Array, step: float = 0.0) -> tuple[float, float] | tuple[None, None]:
    """Between two of the values, chosen by the binomial law. Fewer than six give none.

    `step` is the grid that the values were rounded to.
    """
    count = len(values)
    beyond = int(np.count_nonzero(bdtr(np.arange(count), count, 0.5) <= 0.025))
    if not beyond:
        return None, None
    low, high = np.sort(values)[[beyond - 1, count - beyond]]
    return round(max(float(low) - step / 2, 0), 2), round(float(high) + step / 2, 2)


def cough_interval(coughs_s: Array, hours: float) -> tuple[float, float]:
    """Of the coughs an hour. Bouts come at random, and each weighs as much as it has coughs.

    This is the gamma interval of a weighted sum of Poisson counts (Fay and Feuer, 1997).
    """
    sizes = np.bincount(bout_numbers(coughs_s))[1:]
    count, variance, largest = sizes.sum(), (sizes**2).sum(), sizes.max(initial=_USUAL_BOUT)

    def quantile(share: float, mean: float, variance: float) -> float:
        return float(gammaincinv(mean**2 / variance, share) * variance / mean / hours)

    low = quantile(0.025, count, variance) if count else 0.0
    return round(low, 1), round(quantile(0.975, count + largest, variance + largest**2), 1)
