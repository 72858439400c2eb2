"""Age, sex and height alone: what a voice has to improve on to be of any use."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from breathline.dsp.signal import Array
from breathline.features.takes import State, Take
from breathline.models._demographics import coded, fit_coding
from breathline.models._ridge import apply_ridge, fit_ridge

TASKS = ("spirometry",)


@dataclass(frozen=True)
class Options:
    demographics: tuple[str, ...] = ("age", "sex", "height", "height_cm")
    """Manifest columns, of numbers or categories. Absent ones and the target are passed over."""


def fit(train: Sequence[Take], validation: Sequence[Take], options: Options, target: str) -> State:
    if not (coding := fit_coding(train, options.demographics, target)):
        wanted = ", ".join(name for name in options.demographics if name.lower() != target)
        return {"note": f"the manifest has none of the columns {wanted}"}
    return {"coding": list(coding.items()), **fit_ridge(coded(coding, train), train)}


def estimate(state: State, takes: Sequence[Take], options: Options) -> Array:
    """NaN for a recording of which nothing is known."""
    x = coded(dict(state["coding"]), takes)
    return np.where(np.isnan(x).all(axis=1), np.nan, apply_ridge(state, x))
