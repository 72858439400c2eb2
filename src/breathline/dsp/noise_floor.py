"""The steady noise under a recording, as it changes from minute to minute."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from breathline.dsp.signal import Array, Signal

_STEP_S, _REACH_S, _SMOOTH_S = 5.0, 12.0, 0.1


def noise_floor_db(bands: Signal) -> Array:
    """For (frames, bands) in dB: the level of each band's quietest moments near each frame."""
    smooth = uniform_filter1d(bands.samples, max(round(_SMOOTH_S * bands.rate), 1), axis=0)
    step, reach = round(_STEP_S * bands.rate), round(_REACH_S * bands.rate)
    centres = np.arange(0, len(bands) + step, step)
    floors = np.array(
        [np.percentile(smooth[max(at - reach, 0) : at + reach], 6, axis=0) for at in centres]
    )
    frames = np.arange(len(bands))
    return np.stack([np.interp(frames, centres, f).astype(np.float32) for f in floors.T], axis=1)
