"""A linear probe for the sound of a breath: logistic regression on each frame of an encoder.

It needs few labels, and as it hears only a moment, it cannot judge by the timing of speech.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import expit

from breathline.dsp.signal import Array, Signal
from breathline.io.mapped import blocks_of
from breathline.options import Positive

TASKS = ("breathing",)
DEFAULTS = {"weighted_layers": True}


@dataclass(frozen=True)
class Options:
    average_s: Positive = 0.1
    """Frames are averaged over this long."""
    cost: Positive = 0.0015
    """The weight of a frame's error against that of the weights' size."""
    pause_weight: Positive = 3.0
    """A frame in a pause without a breath counts this many times."""
    breath_odds: Positive = 3.0
    """The odds of a breath are multiplied by this, which makes up for the `pause_weight`."""


def describe(features: Signal, options: Options) -> Array:
    return _averaged(features.with_samples(features.samples.astype(np.float32)), options)


def fit(frames: Array, is_breath: Array, is_pause: Array, options: Options) -> dict[str, Array]:
    from sklearn.linear_model import LogisticRegression

    mean, scale = frames.mean(axis=0), frames.std(axis=0) + 1e-6
    weights = np.where(is_pause & ~is_breath, options.pause_weight, 1.0)
    line = LogisticRegression(C=options.cost, max_iter=500)
    line.fit((frames - mean) / scale, is_breath, weights)
    slopes = line.coef_[0] / scale
    offset = line.intercept_ - slopes @ mean + np.log(options.breath_odds)
    return {"slopes": slopes.astype(np.float32), "offset": offset.astype(np.float32)}


def heard(arrays: Mapping[str, Array], features: Signal, options: Options) -> Signal:
    slopes = arrays["slopes"]
    logits = np.concatenate([block.samples.astype(float) @ slopes for block in blocks_of(features)])
    averaged = _averaged(features.with_samples(logits), options)
    return features.with_samples(expit(averaged + arrays["offset"]))


def _averaged(frames: Signal, options: Options) -> Array:
    size = max(round(options.average_s * frames.rate), 1)
    return np.asarray(uniform_filter1d(frames.samples, size, axis=0))
