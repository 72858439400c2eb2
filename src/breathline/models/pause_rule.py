"""The baseline that does not learn: every long pause ends in an inhalation."""

from dataclasses import dataclass

import numpy as np

from breathline.dsp.filters import standardised
from breathline.dsp.pauses import pause_mask
from breathline.dsp.signal import Signal, runs
from breathline.options import Positive

TASKS = ("breathing",)
DEFAULTS = {"features": "level"}
EXTRACTORS = ("level",)


@dataclass(frozen=True)
class Options:
    min_pause_s: Positive = 0.3
    """Shorter pauses hold no breath."""
    rise_s: Positive = 0.6
    """The signal rises to 1 over this much of the end of a pause."""
    decay_s: Positive = 3.0
    """Time constant of its fall."""


def breathing(levels: Signal, options: Options) -> Signal:
    """The breathing signal from frame levels, with mean 0 and standard deviation 1."""
    curve = np.empty(len(levels))
    done, value = 0, 0.5

    def fall(until: int) -> float:
        steps = np.arange(until - done + 1)
        falling = value * np.exp(-steps / (options.decay_s * levels.rate))
        curve[done:until] = falling[1:]
        return float(falling[-1])

    for first, last in runs(pause_mask(levels, options.min_pause_s)):
        if last < len(levels):  # no speech follows a closing pause, so nothing calls for a breath
            start = max(first, last - round(options.rise_s * levels.rate))
            curve[start:last] = np.linspace(fall(start), 1, last - start + 1)[1:]
            done, value = last, 1.0
    fall(len(levels))
    return levels.with_samples(standardised(curve))
