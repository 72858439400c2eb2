"""The cough baseline that does not learn: the louder a burst, the more likely a cough."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from scipy.special import expit

from breathline.dsp.bursts import Bursts
from breathline.dsp.signal import Array, Signal

TASKS = ("cough",)
DEFAULTS = {"features": "logmel64"}
EXTRACTORS = ("logmel",)


@dataclass(frozen=True)
class Options:
    pass


def describe(bands: Signal, bursts: Bursts) -> Array:
    return bursts.peak_db[:, None]


def scorer(arrays: Mapping[str, Array], options: Options) -> Callable[[Array], Array]:
    """Any rising map from decibels to 0-1 would rank and threshold alike."""
    return lambda described: expit(described[:, 0] / 20)
