"""Intervals from resampling speakers, since a speaker's recordings are not independent."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

_RESAMPLES = 2000

Measure = Callable[[pd.DataFrame, pd.DataFrame], pd.Series]
"""From a system's scores and `resamples` of their speakers to a figure for each resample."""


def resamples(speakers: Iterable[object]) -> pd.DataFrame:
    """How often each speaker (column) is drawn in each resample (row). Row 0 has each once."""
    names = list(speakers)
    count = len(names)
    if not count:
        return pd.DataFrame(index=range(1 + _RESAMPLES))
    draws = np.random.default_rng(0).multinomial(count, [1 / count] * count, _RESAMPLES)
    return pd.DataFrame(np.vstack([np.ones(count), draws]), columns=names)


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


def _bounded(results: pd.DataFrame, speakers: int) -> pd.DataFrame:
    results = results.replace([np.inf, -np.inf], np.nan)
    bounds = results.iloc[1:].quantile([0.025, 0.975]) * (1 if speakers > 1 else np.nan)
    return pd.concat([results.iloc[:1], bounds]).set_axis(["value", "low", "high"])


def with_intervals(
    sums: pd.DataFrame, statistics: Callable[[pd.DataFrame], pd.DataFrame]
) -> pd.DataFrame:
    """Rows `value`, `low` and `high` (95 %, percentile) for each statistic.

    `sums` has a row for each speaker. `statistics` maps rows of totals to rows of statistics.
    With one speaker there is nothing to resample, and the interval is NaN.
    """
    return _bounded(statistics(totals(sums, resamples(sums.index))), len(sums))


def estimate(scores: pd.DataFrame, measure: Measure) -> pd.Series:
    """`value`, `low` and `high` of one measure."""
    draws = resamples(sorted(set(scores.speaker)))
    return _bounded(measure(scores, draws).to_frame(), draws.shape[1]).iloc[:, 0]


def paired_difference(own: pd.DataFrame, other: pd.DataFrame, measure: Measure) -> pd.Series:
    """`value`, `low` and `high` of own minus other, on the recordings that both have.

    Both get the same resamples, so what makes a speaker hard for both cancels.
    """
    other = other[other.recording.isin(own.recording)]
    own = own[own.recording.isin(other.recording)]
    if own.empty:
        return pd.Series(np.nan, ["value", "low", "high"])
    return estimate(own, lambda scores, draws: measure(scores, draws) - measure(other, draws))


def interval_columns(name: str, bounded: pd.Series) -> dict[str, float]:
    return {f"{name}_{end}": bounded[end] for end in ("low", "high")}
