"""Combine the breathing signals that several systems predict for one recording."""

from collections.abc import Sequence

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.scoring.metrics import paired, pearson


def calibration(predicted: Array, true: Array) -> tuple[float, float]:
    """The least-squares gain and offset. A member that runs against the belt gets gain 0."""
    x, y = paired(predicted, true)
    gain = max(float(np.polyfit(x, y, 1)[0]), 0.0) if np.ptp(x) else 0.0
    return gain, float(y.mean() - gain * x.mean())


def best_lag_s(lead: Signal, other: Signal, max_lag_s: float) -> float:
    """How much later `other` runs than `lead`, by cross-correlation. Ties go to the least lag."""
    reach = int(max_lag_s * lead.rate)
    lags_s = [step / lead.rate for step in sorted(range(-reach, reach + 1), key=abs)]
    fits = [pearson(other.at(lead.times + lag_s), lead.samples) for lag_s in lags_s]
    return lags_s[int(np.argmax(np.nan_to_num(fits, nan=-1)))]


def fuse(members: Sequence[Signal], max_lag_s: float) -> Signal:
    """The mean of the members on the first one's clock, each shifted to agree with it."""
    lead, *others = members
    shifted = [o.at(lead.times + best_lag_s(lead, o, max_lag_s), hold=True) for o in others]
    return lead.with_samples(np.mean([lead.samples, *shifted], axis=0))
