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
