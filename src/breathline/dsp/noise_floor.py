"""The steady noise under a recording, as it changes from minute to minute."""

import math

import numpy as np
from scipy.ndimage import uniform_filter1d

from breathline.dsp.signal import Array, Signal

_STEP_S, _REACH_S, _SMOOTH_S = 5.0, 12.0, 0.1
_QUIET_SHARE = 0.06


def noise_floor_db(bands: Signal) -> Array:
    """For (frames, bands) in dB: the level of each band's quietest moments near each frame."""
    smooth = uniform_filter1d(bands.samples, max(round(_SMOOTH_S * bands.rate), 1), axis=0)
    step, reach = round(_STEP_S * bands.rate), round(_REACH_S * bands.rate)
    centres = np.arange(0, len(bands) + step, step)
    by_band = np.ascontiguousarray(smooth.T)
    floors = np.array([_quiet(by_band[:, max(at - reach, 0) : at + reach]) for at in centres])
    shares = np.arange(step, dtype=np.float32)[:, None] / step
    between = floors[:-1, None] + shares * np.diff(floors, axis=0)[:, None]
    return np.asarray(between.reshape(-1, floors.shape[1])[: len(bands)], dtype=np.float32)


def _quiet(levels: Array) -> Array:
    """`np.percentile` of each row, which misses NumPy's vector code for a single rank."""
    place = _QUIET_SHARE * (levels.shape[1] - 1)
    parted = np.partition(levels, math.ceil(place))
    low, high = parted[:, : math.floor(place) + 1].max(axis=1), parted[:, math.ceil(place)]
    return np.asarray(low + (high - low) * (place % 1))
