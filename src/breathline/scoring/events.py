"""One-to-one matching of timed events."""

import numpy as np
from numpy.typing import ArrayLike

from breathline.dsp.signal import Array


def match_events(true_s: ArrayLike, predicted_s: ArrayLike, tolerance_s: float) -> Array:
    """(matches, 2): indices of true and predicted events at most `tolerance_s` apart.

    On a line, pairing the earliest events that can be paired gives the most matches possible.
    """
    true, predicted = np.asarray(true_s, dtype=float), np.asarray(predicted_s, dtype=float)
    true_order, predicted_order = np.argsort(true), np.argsort(predicted)
    pairs, i, j = [], 0, 0
    while i < len(true) and j < len(predicted):
        lag_s = predicted[predicted_order[j]] - true[true_order[i]]
        if abs(lag_s) <= tolerance_s + 1e-9:
            pairs.append((true_order[i], predicted_order[j]))
            i, j = i + 1, j + 1
        elif lag_s < 0:
            j += 1
        else:
            i += 1
    return np.array(pairs, dtype=int).reshape(-1, 2)


def overlaps(spans_s: Array, others_s: Array) -> Array:
    """For each span, whether any of the others, which are in order of their starts, overlaps it."""
    reached_s = np.maximum.accumulate(np.append(-np.inf, others_s[:, 1]))
    return np.asarray(reached_s[np.searchsorted(others_s[:, 0], spans_s[:, 1])] > spans_s[:, 0])


def match_spans(true_s: Array, found_s: Array) -> Array:
    """(matches, 2): indices of true and found spans that overlap, one to one. Both are in order."""
    pairs, i, j = [], 0, 0
    while i < len(true_s) and j < len(found_s):
        if found_s[j, 1] <= true_s[i, 0]:
            j += 1
        elif true_s[i, 1] <= found_s[j, 0]:
            i += 1
        else:
            pairs.append((i, j))
            i, j = i + 1, j + 1
    return np.array(pairs, dtype=int).reshape(-1, 2)
