"""Dynamic time warping of one sequence against many."""

import numpy as np

from breathline.dsp.signal import Array


def pooled(frames: Array, count: int) -> Array:
    """(count, width): the means of equal parts of (frames, width). Too few frames are repeated."""
    starts = np.arange(count) * len(frames) // count
    sizes = np.maximum(np.diff(starts, append=len(frames)), 1)
    return np.asarray(np.add.reduceat(frames, starts) / sizes[:, None], dtype=np.float32)


def dtw_distances(query: Array, templates: Array, lengths: Array) -> Array:
    """The mean Euclidean distance along the best path from `query` to each template.

    `query` is (frames, width) and `templates` (longest, templates, width), padded with anything
    finite. A diagonal step counts twice (Sakoe and Chiba's symmetric form), so that all paths weigh
    the same. Each step of the recursion is taken for all templates at once.
    """
    longest, count, width = templates.shape
    flat = templates.reshape(-1, width)
    squares = (
        (query**2).sum(axis=1)[:, None] + np.einsum("ij,ij->i", flat, flat) - 2 * query @ flat.T
    )
    costs = np.sqrt(np.maximum(squares, 0)).reshape(len(query), longest, count)
    total = np.full((longest + 1, count), np.inf)
    total[0] = 0
    for cost in costs:
        total[1:] = np.minimum(total[1:], total[:-1] + cost) + cost
        total[0] = np.inf
        for j in range(1, longest):
            np.minimum(total[j + 1], total[j] + cost[j], out=total[j + 1])
    return np.asarray(total[lengths, np.arange(count)] / (len(query) + lengths))
