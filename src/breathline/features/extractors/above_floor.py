"""Mel bands against the room's noise, in which a faint breath stands out: (frames, 1.5 * bands).

First come the bands over their own noise floor, compressed; then pairs of bands in dB against
loud speech. Neither changes with the microphone's gain, and the first not with its colour.
"""

from dataclasses import dataclass

import numpy as np

from breathline.dsp.blockwise import joined
from breathline.dsp.noise_floor import noise_floor_db
from breathline.dsp.pauses import speech_level_db
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import FLOOR, decibels, mel_power
from breathline.features.framed import framed
from breathline.options import Count, Positive

_RATE_HZ = 16000
_LOUD_DB, _MOST_GAIN = 27.0, 1e6  # the sum of the bands of speech at -20 dB; 60 dB as a power
_KNEE_DB = 6.0  # a breath is a few dB over the floor, and speech tens of dB


@dataclass(frozen=True)
class Options:
    bands: Count = 40
    """Mel bands up to 8 kHz."""
    window_s: Positive = 0.032
    """Length of the Hamming window."""
    hop_s: Positive = 0.02
    """Time between frames."""
    paired: bool = True
    """False keeps the levels of all bands, and gives (frames, 2 * bands). That helps in a clip so
    short that its only pause is a breath, and its floor is unknown."""
    range_db: Positive = 76
    """A band further below loud speech than this counts as silent."""


def extract(audio: Signal, options: Options) -> Signal:
    frames_s = options.window_s, options.hop_s
    mel = joined(
        framed(audio, lambda x: mel_power(x, options.bands, *frames_s), _RATE_HZ, *frames_s)
    )
    # The gain cancels below. It only lifts quiet audio clear of the floor of `decibels`.
    totals_db = decibels(mel.samples.sum(axis=1) * _MOST_GAIN)
    power = mel.samples * (
        _MOST_GAIN * min(10 ** ((_LOUD_DB - speech_level_db(totals_db)) / 10), 1)
    )
    loud_db = speech_level_db(decibels(power.sum(axis=1) + options.bands * FLOOR))
    bands_db = np.maximum(decibels(power) - loud_db, -options.range_db)
    over_db = np.maximum(bands_db - noise_floor_db(mel.with_samples(bands_db)), -_KNEE_DB)
    levels_db = (bands_db[:, :-1:2] + bands_db[:, 1::2]) / 2 if options.paired else bands_db
    over = over_db / _KNEE_DB
    compressed = np.log(over + np.sqrt(over * over + 1))  # arcsinh, in a third of NumPy's time
    return mel.with_samples(np.concatenate([compressed, levels_db], axis=1, dtype=np.float32))
