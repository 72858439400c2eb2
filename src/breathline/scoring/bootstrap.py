"""Intervals from resampling speakers, since a speaker's recordings are not independent."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

_RESAMPLES = 2000


def speaker_sums(scores: pd.DataFrame, means: Sequence[str], sums: Sequence[str]) -> pd.DataFrame:
    """Each speaker's totals. A column in `means` also gets `NAME_count`, its number of values."""
    by_speaker = scores.groupby("speaker")
    counts = by_speaker[list(means)].count().add_suffix("_count")
    return by_speaker[[*means, *sums]].sum().join(counts)


def with_intervals(
    sums: pd.DataFrame, statistics: Callable[[pd.DataFrame], pd.DataFrame]
) -> pd.DataFrame:
    """Rows `value`, `low` and `high` (95 %, percentile) for each statistic.

    `sums` has a row for each speaker. `statistics` maps rows of totals to rows of statistics.
    With one speaker there is nothing to resample, and the interval is NaN.
    """
    speakers = len(sums)
    draws = np.random.default_rng(0).multinomial(speakers, [1 / speakers] * speakers, _RESAMPLES)
    weights = np.vstack([np.ones(speakers), draws])
    results = statistics(pd.DataFrame(weights @ sums.to_numpy(float), columns=sums.columns))
    results = results.replace([np.inf, -np.inf], np.nan)
    bounds = results.iloc[1:].quantile([0.025, 0.975]) * (1 if speakers > 1 else np.nan)
    return pd.concat([results.iloc[:1], bounds]).set_axis(["value", "low", "high"])
