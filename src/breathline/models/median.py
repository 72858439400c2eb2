"""The median of the training recordings, whatever the voice."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from breathline.dsp.signal import Array
from breathline.features.takes import State, Take, values

TASKS = ("spirometry",)


@dataclass(frozen=True)
class Options:
    pass


def fit(train: Sequence[Take], validation: Sequence[Take], options: Options, target: str) -> State:
    return {"value": float(np.median(values(train)))}


def estimate(state: State, takes: Sequence[Take], options: Options) -> Array:
    return np.full(len(takes), state["value"])
