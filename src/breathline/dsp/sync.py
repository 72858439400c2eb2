"""The offset between a belt and its audio, from the fact that speakers inhale in pauses."""

from dataclasses import dataclass

import numpy as np

from breathline.dsp.filters import lowpass
from breathline.dsp.pauses import pause_mask
from breathline.dsp.signal import Array, Signal, clock, runs

_RATE_HZ = 25.0
_INHALATION_S = 0.8
_RIVAL_S = 1.0  # a lag at least this far from the best one is another explanation


@dataclass(frozen=True)
class Sync:
    offset_s: float
    """What to add to the belt's times."""
    confidence: float
    """From 0 to 1: by how much, relative to its own fit, the best lag beats the next best."""


def estimate_sync(levels: Signal, belt: Signal, max_offset_s: float) -> Sync:
    """Slide the belt's rises along the ends of the pauses, and take the lag that fits best."""
    pauses = pause_mask(levels)
    expected = np.zeros(len(levels))
    for first, last in runs(pauses):
        expected[max(first, last - round(_INHALATION_S * levels.rate)) : last] = 1
    times = clock(levels.start_s, levels.end_s, _RATE_HZ)
    reach = round(max_offset_s * _RATE_HZ)
    if len(belt) < 2 or len(times) < 2 or not expected.any():
        return Sync(0.0, 0.0)
    expected = levels.with_samples(expected).at(times, hold=True)
    rises = belt.with_samples(np.maximum(np.gradient(lowpass(belt, 2.0).samples), 0))
    seen = rises.at(times[0] + np.arange(-reach, len(times) + reach) / _RATE_HZ)
    # Step k reads the belt `k - reach` steps later than the audio.
    fits = np.array([_fit(expected, seen[k : k + len(times)]) for k in range(2 * reach + 1)])
    best = int(np.argmax(fits))
    if fits[best] <= 0:
        return Sync(0.0, 0.0)
    rivals = fits[np.abs(np.arange(len(fits)) - best) >= _RIVAL_S * _RATE_HZ]
    # Chance alone reaches about this, given roughly one independent sample a second.
    chance = 2 / np.sqrt(levels.duration_s)
    margin = 1 - max(rivals.max(initial=0), chance) / fits[best]
    at_limit = best in (0, len(fits) - 1)
    return Sync((reach - best) / _RATE_HZ, 0.0 if at_limit else max(float(margin), 0.0))


def _fit(expected: Array, seen: Array) -> float:
    """Pearson's r, shrunk by the overlap so that a short one cannot win by luck."""
    known = ~np.isnan(seen)
    if known.sum() < 2 or not np.ptp(expected[known]) or not np.ptp(seen[known]):
        return 0.0
    return float(np.corrcoef(expected[known], seen[known])[0, 1] * np.sqrt(known.mean()))
