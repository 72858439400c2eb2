"""A noise gate, as calls and editors apply one."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from breathline.dsp.pauses import speech_level_db
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import level_db


def with_gains(audio: Signal, levels: Signal, gains_db: Array) -> Signal:
    """With a gain for each frame of `levels`."""
    gains = levels.with_samples(10 ** (gains_db / 20)).at(audio.times, hold=True)
    return audio.with_samples(audio.samples * gains.astype(np.float32))


def gated(audio: Signal, below_db: float, depth_db: float, hold_frames: int = 9) -> Signal:
    """With what is `below_db` under loud speech turned down by `depth_db`."""
    levels = level_db(audio)
    threshold_db = speech_level_db(levels.samples) - below_db
    is_open = maximum_filter1d(levels.samples, hold_frames) > threshold_db
    return with_gains(audio, levels, uniform_filter1d(np.where(is_open, 0, -depth_db), 5))
