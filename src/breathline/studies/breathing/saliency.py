"""Which dimensions of a representation tell most about breathing (Mitra et al., equations 2, 3)."""

from collections.abc import Iterable

import numpy as np

from breathline.dsp.signal import Array


def saliency(pairs: Iterable[tuple[Array, Array]]) -> Array:
    """One score for each dimension, from blocks of (frames, dimensions) and their belt values.

    Only sums are kept, so memory does not grow with the corpus. Frames without a belt are skipped.
    """
    count, origin = 0, None
    total = products = np.zeros(1)
    for frames, belt in pairs:
        joined = np.column_stack([frames, belt])[~np.isnan(belt)].astype(float)
        if not len(joined):
            continue
        # Sums about a point near the mean do not lose the variance to cancellation.
        origin = joined[0].copy() if origin is None else origin
        joined -= origin
        count += len(joined)
        total, products = total + joined.sum(axis=0), products + joined.T @ joined
    covariance = products / count - np.outer(total, total) / count**2
    spread = np.sqrt(np.maximum(np.diag(covariance), 0))
    spread[spread == 0] = np.inf  # a constant dimension correlates with nothing
    correlation = np.abs(covariance / np.outer(spread, spread))
    with_belt, mutual = correlation[:-1, -1], correlation[:-1, :-1]
    np.fill_diagonal(mutual, 0)
    return np.asarray(with_belt + mutual @ with_belt / max(len(with_belt) - 1, 1))


def most_salient(scores: Array, keep_pct: float) -> Array:
    """The indices of the best `keep_pct` of the dimensions, in their own order."""
    count = max(round(len(scores) * keep_pct / 100), 1)
    return np.sort(np.argsort(-scores, kind="stable")[:count])
