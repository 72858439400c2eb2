"""The baseline that hears nothing: always the commonest class of the training set."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from breathline.dsp.signal import Array

TASKS = ("breath_id",)


@dataclass(frozen=True)
class Options:
    pass


def fit(labels: Array) -> dict[str, Array]:
    return {"shares": np.bincount(labels) / len(labels)}


def probabilities(arrays: Mapping[str, Array], count: int) -> Array:
    return np.tile(arrays["shares"], (count, 1))
