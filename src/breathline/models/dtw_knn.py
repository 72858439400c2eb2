"""The vote of the nearest training breaths under dynamic time warping."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from breathline.dsp.dtw import dtw_distances, pooled
from breathline.dsp.signal import Array, Signal
from breathline.options import Count, Positive

KEEPS_EXAMPLES = True
TASKS = ("breath_id",)
DEFAULTS = {"features": "hht"}
EXTRACTORS = ("hht", "logmel", "spectrogram", "waveform")


@dataclass(frozen=True)
class Options:
    neighbours: Count = 5
    """Each votes with the inverse of its distance."""
    frame_s: Positive = 0.02
    """Features are averaged over frames of this length before they are warped."""


def fit(breaths: Sequence[Signal], labels: Array, options: Options) -> dict[str, Array]:
    sequences = [_frames(breath, options) for breath in breaths]
    lengths = np.array([len(frames) for frames in sequences])
    templates = np.zeros((lengths.max(), len(sequences), sequences[0].shape[1]), np.float32)
    for index, frames in enumerate(sequences):
        templates[: len(frames), index] = frames
    return {"templates": templates, "lengths": lengths, "labels": labels}


def probabilities(
    arrays: Mapping[str, Array], breaths: Sequence[Signal], options: Options
) -> Array:
    labels = arrays["labels"]
    votes = np.zeros((len(breaths), labels.max() + 1))
    for row, breath in zip(votes, breaths, strict=True):
        distances = dtw_distances(_frames(breath, options), arrays["templates"], arrays["lengths"])
        nearest = np.argsort(distances, kind="stable")[: options.neighbours]
        np.add.at(row, labels[nearest], 1 / (distances[nearest] + 1e-6))
    return np.asarray(votes / votes.sum(axis=1, keepdims=True))


def _frames(breath: Signal, options: Options) -> Array:
    count = round(breath.duration_s / options.frame_s)
    return pooled(breath.samples, min(max(count, 1), len(breath)))
