"""Prediction intervals from the errors on speakers that a model was not fitted to."""

import numpy as np
from numpy.typing import ArrayLike


def half_width(errors: ArrayLike, speakers: ArrayLike, coverage: float) -> float:
    """How far an interval must reach each way to hold a new speaker's value at `coverage`.

    This is split conformal prediction for grouped data. One speaker's errors are much alike, so
    each speaker has one vote, shared among their recordings, and the new speaker has one too.
    That takes `coverage / (1 - coverage)` speakers, nine for 90 %. With fewer, the errors are
    taken to be normal about zero, which gives an interval from Student's t.
    """
    sizes = np.abs(np.asarray(errors, dtype=float))
    _, speaker, recordings = np.unique(speakers, return_inverse=True, return_counts=True)
    votes = 1 / recordings[speaker]
    count = len(recordings)
    order = np.argsort(sizes)
    enough = np.cumsum(votes[order]) >= coverage * (count + 1) - 1e-9
    if enough.any():
        return float(sizes[order][enough.argmax()])

    from scipy.special import stdtrit

    return float(stdtrit(count, (1 + coverage) / 2) * np.sqrt(np.average(sizes**2, weights=votes)))
