"""95 % intervals over speakers, since a speaker's recordings are not independent.

Each speaker is left out in turn (the jackknife), which gives a standard error for any measure.
Student's t makes that an interval. Skewed scores put the truth beyond its long side too often, so
that side is widened. benchmarks/interval_coverage.py counts how often the truth lies inside.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import expit, logit, stdtrit

from breathline.dsp.signal import Array

FEWEST_SPEAKERS = 5
ENDS = ["value", "low", "high"]

Limits = tuple[float, float]
_FREE, _SHARE, _SIZE = (-np.inf, np.inf), (0.0, 1.0), (0.0, np.inf)
_LIMITS: dict[str, Limits] = {
    **dict.fromkeys(("r", "r_pooled", "devel_r", "test_r", "ccc"), (-1.0, 1.0)),
    **dict.fromkeys(("icc", "retest_icc"), (-1.0, 1.0)),
    **dict.fromkeys(("event_sensitivity", "event_precision", "event_f1", "acc_2bpm"), _SHARE),
    **dict.fromkeys(("sensitivity", "specificity", "precision", "f1"), _SHARE),
    **dict.fromkeys(("auc", "accuracy", "error_rate"), _SHARE),
    **dict.fromkeys(("mse", "rmse", "mae", "rate_mae", "ber", "false_per_hour", "sdc"), _SIZE),
}
_MOST_GROUPS = 500  # of speakers that are left out together, which bounds time and memory
_TAIL = 0.025

Measure = Callable[[pd.DataFrame, pd.DataFrame], pd.Series]
"""From a system's scores and `resamples` of their speakers to a figure for each resample."""


def limits_of(name: str) -> Limits:
    """The values that the measure with this column's name can take."""
    return _LIMITS.get(name, _FREE)


def resamples(speakers: Iterable[object]) -> pd.DataFrame:
    """The weight of each speaker (column) in each resample (row).

    Row 0 has each once. Then each is left out in turn, and then each stands alone.
    """
    names = list(speakers)
    groups = min(len(names), _MOST_GROUPS)
    alone = np.arange(len(names)) % max(groups, 1) == np.arange(groups)[:, None]
    weights = np.vstack([np.ones(len(names)), ~alone, alone])
    weights *= len(names) / weights.sum(axis=1, keepdims=True).clip(1)  # so that totals compare
    return pd.DataFrame(weights, columns=names)


def speaker_sums(scores: pd.DataFrame, means: Sequence[str], sums: Sequence[str]) -> pd.DataFrame:
    """Each speaker's totals. A column in `means` also gets `NAME_count`, its number of values."""
    by_speaker = scores.groupby("speaker")
    counts = by_speaker[list(means)].count().add_suffix("_count")
    return by_speaker[[*means, *sums]].sum().join(counts)


def totals(sums: pd.DataFrame, draws: pd.DataFrame) -> pd.DataFrame:
    """From a row for each speaker to a row for each resample."""
    return pd.DataFrame(draws[sums.index].to_numpy() @ sums.to_numpy(float), columns=sums.columns)


def mean_of(values: pd.Series, speakers: pd.Series, draws: pd.DataFrame) -> pd.Series:
    """The mean of `values` in each resample."""
    total = totals(values.groupby(speakers).agg(["sum", "count"]), draws)
    return total["sum"] / total["count"]


def _bounded(figures: pd.Series, limits: Limits = _FREE, events: float | None = None) -> pd.Series:
    """From a measure's figure in each of the `resamples`."""
    found = figures.replace([np.inf, -np.inf], np.nan).to_numpy(float)
    value, (without, alone) = found[0], np.split(found[1:], 2)
    # A speaker without a belt adds nothing to r, and must not count towards its interval.
    counts = ~np.isnan(alone) | ~np.isclose(without, value, rtol=1e-12, atol=1e-14)
    without = without[counts] if counts.any() else without
    if len(without) < FEWEST_SPEAKERS or np.isnan(without).any() or np.isnan(value):
        return pd.Series([value, np.nan, np.nan], ENDS)
    if limits == _SHARE and np.isclose(value, round(value), rtol=0, atol=1e-12):
        # No speaker differs from another. This is Clopper and Pearson's bound for none in so many.
        reach = 1 - _TAIL ** (1 / (events or len(without)))
        return pd.Series([value, max(value - reach, 0), min(value + reach, 1)], ENDS)
    return pd.Series([value, *np.clip(_ends(value, without, limits), *limits)], ENDS)


def _ends(value: float, without: Array, limits: Limits) -> Array:
    n = len(without)
    influence = (n - 1) * (without.mean() - without)
    spread = influence.std(ddof=1)
    if spread < 1e-11 * max(abs(value), 1):
        return np.array([value, value])
    t, error = stdtrit(n - 1, 1 - _TAIL), spread / np.sqrt(n)
    skew = np.sum((influence / spread) ** 3) * n / ((n - 1) * (n - 2))
    shift = skew * (2 * t**2 + 1) / (6 * np.sqrt(n))  # the first Cornish-Fisher term of t
    ends = value + error * np.array([-t + min(shift, 0), t + max(shift, 0)])
    # Few speakers hide their skew, but a measure near its limit must have some.
    (lowest, highest), reach = limits, t * error * np.array([-1, 1])
    if np.isinf(lowest) or not lowest < value < highest:
        return np.asarray(ends)
    if np.isinf(highest):
        stretched = value * np.exp(reach / value)
    else:
        width = highest - lowest
        share = (value - lowest) / width
        stretched = lowest + width * expit(logit(share) + reach / (width * share * (1 - share)))
    return np.array([min(ends[0], stretched[0]), max(ends[1], stretched[1])])


def with_intervals(
    sums: pd.DataFrame,
    statistics: Callable[[pd.DataFrame], pd.DataFrame],
    events: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """Rows `value`, `low` and `high` for each statistic. Too few speakers give NaN for the ends.

    `sums` has a row for each speaker. `statistics` maps rows of totals to rows of statistics.
    `events` says what each share is a share of, which bounds one that is 0 or 1.
    """
    figures, counts = statistics(totals(sums, resamples(sums.index))), events or {}
    return pd.DataFrame(
        {n: _bounded(figures[n], limits_of(str(n)), counts.get(str(n))) for n in figures}
    )


def estimate(
    scores: pd.DataFrame, measure: Measure, name: str = "", events: float | None = None
) -> pd.Series:
    """`value`, `low` and `high` of one measure. Its `name` tells the values that it can take."""
    figures = measure(scores, resamples(sorted(set(scores.speaker))))
    return _bounded(figures, limits_of(name), events)


def paired_difference(own: pd.DataFrame, other: pd.DataFrame, measure: Measure) -> pd.Series:
    """`value`, `low` and `high` of own minus other, on the recordings that both have.

    Both lose the same speaker at a time, so what makes a speaker hard for both cancels.
    """
    other = other[other.recording.isin(own.recording)]
    own = own[own.recording.isin(other.recording)]
    if own.empty:
        return pd.Series(np.nan, ENDS)
    return estimate(own, lambda scores, draws: measure(scores, draws) - measure(other, draws))


def over_seeds(values: Array, lows: Array, highs: Array, seeds: Array) -> tuple[Array, Array]:
    """The ends of the interval of each mean over seeds, from (rows, runs) with NaN for no run.

    Its reach over speakers and its reach over seeds add in squares (Zou and Donner, 2008). A run
    may repeat a seed, so `seeds` is each row's number of them.
    """
    runs = np.count_nonzero(~np.isnan(values), axis=1).clip(1)

    def mean(of: Array) -> Array:
        return np.asarray(np.where(np.isnan(values), 0, of).sum(axis=1) / runs)

    middle, freedom = mean(values), (np.minimum(seeds, runs) - 1).clip(1)
    reach = stdtrit(freedom, 1 - _TAIL) * np.sqrt(mean((values - middle[:, None]) ** 2) / freedom)
    middle[np.isnan(values).all(axis=1)] = np.nan
    return (
        middle - np.hypot(mean(values - lows), reach),
        middle + np.hypot(mean(highs - values), reach),
    )


def interval_columns(name: str, bounded: pd.Series) -> dict[str, float]:
    return {f"{name}_{end}": bounded[end] for end in ("low", "high")}
