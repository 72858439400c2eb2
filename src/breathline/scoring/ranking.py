"""The area under the ROC curve, for every resample of speakers at once."""

import numpy as np
import pandas as pd

_AT_ONCE = 100  # resamples, which bounds the memory


def resampled_auc(
    is_positive: pd.Series, scores: pd.Series, speakers: pd.Series, draws: pd.DataFrame
) -> pd.Series:
    """The share of (positive, negative) pairs that are in order; a tie is half. NaN without any."""
    order = np.argsort(scores.to_numpy())
    positive, ranked = is_positive.to_numpy(bool)[order], scores.to_numpy()[order]
    speaker = draws.columns.get_indexer(pd.Index(speakers))[order]
    lower = np.searchsorted(ranked[~positive], ranked[positive], side="left")
    no_higher = np.searchsorted(ranked[~positive], ranked[positive], side="right")
    wins, pairs = [], []
    for first in range(0, len(draws), _AT_ONCE):
        weights = draws.to_numpy()[first : first + _AT_ONCE]
        positives = weights[:, speaker[positive]]
        negatives = np.pad(weights[:, speaker[~positive]].cumsum(axis=1), [(0, 0), (1, 0)])
        wins.append((positives * (negatives[:, lower] + negatives[:, no_higher])).sum(axis=1) / 2)
        pairs.append(positives.sum(axis=1) * negatives[:, -1])
    return pd.Series(np.concatenate(wins)) / pd.Series(np.concatenate(pairs))
