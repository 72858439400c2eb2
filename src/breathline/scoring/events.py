"""One-to-one matching of timed events."""

import math
from itertools import pairwise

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


def false_spans(
    true_s: Array, found_s: Array, matches: Array, tolerance_s: float, longest_s: float
) -> Array:
    """(false alarms, 2): the found spans without a match, and what the others overshoot.

    A span overshoots where it is over `tolerance_s` from every true one. A false stretch counts
    once for each `longest_s` or part of it, so that no flood of detections passes for one.
    """
    near_s, matched = true_s + np.array([-tolerance_s, tolerance_s]), set(matches[:, 1])
    stretches = []
    for index, (start_s, end_s) in enumerate(found_s):
        if index not in matched:
            stretches.append((start_s, end_s))
            continue
        near = near_s[(near_s[:, 1] > start_s) & (near_s[:, 0] < end_s)]
        between = zip([start_s, *near[:, 1]], [*near[:, 0], end_s], strict=True)
        stretches += [(first, last) for first, last in between if last > first + 1e-9]
    pieces = [
        piece
        for first, last in stretches
        for piece in pairwise(
            np.linspace(first, last, max(math.ceil((last - first) / longest_s), 1) + 1)
        )
    ]
    return np.array(pieces, dtype=float).reshape(-1, 2)
