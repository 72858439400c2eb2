"""How far two methods agree, and how well one repeats, where a speaker may give several values.

Intervals are of 95 %. What the data cannot show is NaN. docs/measures.md has the sources.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, fdtri, stdtrit

from breathline.dsp.signal import Array
from breathline.scoring.intervals import FEWEST_SPEAKERS

_Z = 1.96
_TAILS = np.array([0.025, 0.975])


@dataclass(frozen=True)
class _BySpeaker:
    """A one-way analysis of variance."""

    sizes: Array
    between: float
    within: float
    """Mean squares. The one within is 0 where nobody has two values."""

    @staticmethod
    def of(values: Array, speakers: Array) -> "_BySpeaker":
        _, own, sizes = np.unique(speakers.astype(str), return_inverse=True, return_counts=True)
        means = np.bincount(own, values) / sizes
        between = sizes @ (means - values.mean()) ** 2 / max(len(sizes) - 1, 1)
        within = np.sum((values - means[own]) ** 2) / max(len(values) - len(sizes), 1)
        return _BySpeaker(sizes, float(between), float(within))

    @property
    def freedom(self) -> Array:
        """Between and within."""
        return np.array([len(self.sizes) - 1, self.sizes.sum() - len(self.sizes)])

    @property
    def size(self) -> float:
        """The number of values of a speaker, where not all have the same."""
        total = self.sizes.sum()
        return float((total - self.sizes @ self.sizes / total) / self.freedom[0])

    def correlation(self, ratio: Array | float = 1.0) -> Array:
        """ICC(1,1); or a bound of it, given the `ratio` that F is divided by."""
        with np.errstate(invalid="ignore"):
            between = np.asarray(self.between / ratio)
            return np.asarray((between - self.within) / (between + (self.size - 1) * self.within))


def _with_bounds(
    name: str, value: Array | float = np.nan, bounds: Array | None = None
) -> dict[str, float]:
    low, high = (np.nan, np.nan) if bounds is None else map(float, bounds)
    return {name: float(value), f"{name}_low": low, f"{name}_high": high}


def bounded_if_enough(figures: dict[str, float], speakers: float) -> dict[str, float]:
    """Too few speakers get no interval, as in every table: they cannot show a normal spread."""
    bounds = [name for name in figures if name.endswith(("_low", "_high"))]
    return figures if speakers >= FEWEST_SPEAKERS else figures | dict.fromkeys(bounds, np.nan)


def limits_of_agreement(differences: Array, speakers: Array) -> dict[str, float]:
    """`bias`, `loa_lower` and `loa_upper`, each with its interval.

    The limits are those of Bland and Altman (2007) for a true value that varies. Their intervals
    recover the variance from each mean square's own (MOVER; Zou, 2013).
    """
    bias = differences.mean() if len(differences) else np.nan
    if len(set(speakers)) < 2:
        return _with_bounds("bias", bias) | _with_bounds("loa_lower") | _with_bounds("loa_upper")
    table = _BySpeaker.of(differences, speakers)
    parts = np.array([table.between, (table.size - 1) * table.within]) / table.size
    variance, count = parts.sum(), len(differences)
    of_speakers = max((table.between - table.within) / table.size, 0)
    of_bias = (of_speakers * (table.sizes @ table.sizes) / count + variance - of_speakers) / count
    reach = stdtrit(table.freedom[0], 0.975) * np.sqrt(of_bias)
    freedom = table.freedom.clip(1)[:, None]
    errors = parts[:, None] * (freedom / chdtri(freedom, _TAILS) - 1)
    spreads = np.sqrt(np.maximum(variance + np.array([-1, 1]) * np.hypot(*errors), 0))
    sd = np.sqrt(variance)
    inward, outward = np.hypot(_Z * np.sqrt(of_bias), _Z * (spreads - sd))
    lower, upper = bias - _Z * sd, bias + _Z * sd
    return (
        _with_bounds("bias", bias, bias + np.array([-reach, reach]))
        | _with_bounds("loa_lower", lower, np.array([lower - outward, lower + inward]))
        | _with_bounds("loa_upper", upper, np.array([upper - inward, upper + outward]))
    )


def icc(ratings: Array, speakers: Array) -> dict[str, float]:
    """ICC(2,1) of Shrout and Fleiss (1979), from (targets, methods): absolute agreement.

    The interval is McGraw and Wong's. Targets of one speaker count in it for less than one each.
    """
    n, k = ratings.shape
    if n < 3 or not np.ptp(ratings):
        return _with_bounds("icc")
    rows, columns, mean = ratings.mean(axis=1), ratings.mean(axis=0), ratings.mean()
    targets, methods = k * rows.var(ddof=1), n * columns.var(ddof=1)
    error = np.sum((ratings - rows[:, None] - columns + mean) ** 2) / ((n - 1) * (k - 1))
    value = (targets - error) / (targets + (k - 1) * error + k * (methods - error) / n)
    if len(set(speakers)) < 2:
        return _with_bounds("icc", value)
    if value > 1 - 1e-12:
        return _with_bounds("icc", 1.0, np.ones(2))
    m = _effective_count(speakers, rows, ratings[:, 0] - ratings[:, 1])
    methods = error + (methods - error) * m / n  # as so many targets would show the same bias
    a = k * value / (m * (1 - value))
    parts = np.array([a * methods, (1 + a * (m - 1)) * error])
    with np.errstate(invalid="ignore"):
        freedom = parts.sum() ** 2 / (parts**2 @ (1 / np.array([k - 1, (m - 1) * (k - 1)])))
    ratios = np.array([fdtri(m - 1, freedom, 0.975), 1 / fdtri(freedom, m - 1, 0.975)])
    rest = k * methods + (k * m - k - m) * error
    bounds = m * (targets - ratios * error) / (ratios * rest + m * targets)
    return _with_bounds("icc", value, bounds.clip(-1, 1))


def _effective_count(speakers: Array, *series: Array) -> float:
    """Their number over the design effect, for the series that is most alike within speakers."""
    tables = [_BySpeaker.of(values, speakers) for values in series]
    sizes = tables[0].sizes
    alike = max(0.0, *(float(np.nan_to_num(table.correlation())) for table in tables))
    return max(float(sizes.sum() / (1 + (sizes @ sizes / sizes.sum() - 1) * alike)), 2.0)


def retest(values: Array, speakers: Array) -> dict[str, float]:
    """From the speakers with two values or more, which have no order: ICC(1,1), the standard error
    of measurement, and the smallest change that is detected with 95 % confidence (Weir, 2005).
    """
    _, own, sizes = np.unique(speakers.astype(str), return_inverse=True, return_counts=True)
    is_repeated, count = sizes[own] > 1, int(np.count_nonzero(sizes > 1))
    if count < 2:
        unknown = _with_bounds("retest_icc") | {"sem": np.nan} | _with_bounds("sdc")
        return {"retest_speakers": count} | unknown
    table = _BySpeaker.of(values[is_repeated], speakers[is_repeated])
    (between, within), sem = table.freedom, np.sqrt(table.within)
    bounds = table.correlation(fdtri(between, within, _TAILS[::-1]))
    sdc = _Z * np.sqrt(2) * sem
    return {
        "retest_speakers": count,
        **_with_bounds("retest_icc", table.correlation(), bounds),
        "sem": float(sem),
        **_with_bounds("sdc", sdc, sdc * np.sqrt(within / chdtri(within, _TAILS))),
    }
