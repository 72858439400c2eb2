"""What no 1 s chunk shows: how long a vowel is held and how it fades, with demographics."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from breathline.dsp.phonation import describe_phonation
from breathline.dsp.signal import Array
from breathline.features.takes import State, Take
from breathline.models._demographics import Coding, coded, fit_coding
from breathline.models._ridge import apply_ridge, fit_ridge

TASKS = ("spirometry",)
EXTRACTORS = ("voice",)
DEFAULTS = {"features": "voice"}


@dataclass(frozen=True)
class Options:
    demographics: tuple[str, ...] = ("age", "sex", "height", "height_cm")
    """Manifest columns to use where present. An empty list leaves the voice alone."""


def _inputs(coding: Coding, takes: Sequence[Take]) -> Array:
    """Of several phonations the longest counts, as the best effort does in spirometry."""
    voices = [describe_phonation(max(take.phonations, key=len)) for take in takes]
    return np.hstack([voices, coded(coding, takes)])


def fit(train: Sequence[Take], validation: Sequence[Take], options: Options, target: str) -> State:
    coding = fit_coding(train, options.demographics, target)
    return {"coding": list(coding.items()), **fit_ridge(_inputs(coding, train), train)}


def estimate(state: State, takes: Sequence[Take], options: Options) -> Array:
    return apply_ridge(state, _inputs(dict(state["coding"]), takes))
