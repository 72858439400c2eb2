"""From a recording's bands to a cough network's scores. Nothing here imports torch."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import expit

from breathline.dsp.bursts import Bursts, reference_db
from breathline.dsp.signal import Array, Signal, padded
from breathline.training.runner import Runner
from breathline.training.saved import Fitted

_RANGE_DB = 65.0
_BLOCK_FRAMES = 3000
_SNIPPETS_AT_ONCE = 128
_POOL_S = 0.16


def network_input(bands: Signal, reference: Array, first: int, last: int) -> Array:
    """Frames against the level around them, so that gain is no feature; silence past the ends."""
    low, high = max(first, 0), max(min(last, len(bands)), 0)
    relative_db = np.maximum(bands.samples[low:high] - reference[low:high, None], -_RANGE_DB)
    return padded(relative_db, first - low, last - low, -_RANGE_DB) / 20 + np.float32(1.8)


def scorer(fitted: Fitted, runner: Runner, depth_db: float) -> Callable[[Signal, Bursts], Array]:
    """Scores are (bursts,), or (bursts, 2) from a network with a `second_label`."""
    shape = fitted.facts["input_shape"]

    def by_snippet(bands: Signal, bursts: Bursts) -> Array:
        reference, logits = reference_db(bands, depth_db), []
        for low in range(0, len(bursts), _SNIPPETS_AT_ONCE):
            firsts = bursts.peak[low : low + _SNIPPETS_AT_ONCE] - shape[0] // 2
            snippets = [network_input(bands, reference, f, f + shape[0]) for f in firsts]
            logits.append(runner.infer(np.stack(snippets)))
        return _probability(logits)

    def by_frame(bands: Signal, bursts: Bursts) -> Array:
        return pooled(frame_scores(runner.infer, bands, **runner.layout, depth_db=depth_db), bursts)

    return by_frame if runner.layout else by_snippet


def _probability(logits: Sequence[Array]) -> Array:
    """In double precision, or all confident scores would tie at 1."""
    return np.asarray(expit(np.concatenate(logits).astype(float)))


def frame_scores(
    infer: Callable[[Array], Array], bands: Signal, stride: int, reach: int, depth_db: float
) -> Signal:
    """The probability of a cough over time, in blocks, so that memory does not grow with it."""
    reference, logits = reference_db(bands, depth_db), []
    for first in range(0, len(bands), _BLOCK_FRAMES):
        last = min(first + _BLOCK_FRAMES, len(bands))
        block = network_input(bands, reference, first - reach, last + reach)
        logits.append(infer(block[None])[0, reach // stride : -reach // stride])
    return Signal(_probability(logits), bands.rate / stride, bands.start_s)


def pooled(scores: Signal, bursts: Bursts) -> Array:
    """Each burst's highest mean score over `_POOL_S` from a moment inside it."""
    if scores.samples.ndim == 2:
        return np.stack([pooled(scores.with_samples(one), bursts) for one in scores.samples.T], 1)
    width = max(round(_POOL_S * bursts.level.rate), 1)
    sums = np.cumsum(np.append(0, scores.at(bursts.level.times, hold=True)))
    sums = np.append(sums, sums[-1] + (sums[-1] - sums[-2]) * np.arange(1, width + 1))
    means = (sums[width:] - sums[:-width]) / width
    edges = np.c_[bursts.first, np.maximum(bursts.last - width, bursts.first) + 1].ravel()
    return np.asarray(np.maximum.reduceat(means, edges)[::2].clip(0, 1))
