"""Short-time level: (frames,) in dB below full scale."""

from dataclasses import dataclass

from breathline.dsp.signal import Signal
from breathline.dsp.spectra import level_db
from breathline.features.framed import Features, framed
from breathline.options import Positive


@dataclass(frozen=True)
class Options:
    window_s: Positive = 0.025
    """Time over which the power is averaged."""
    hop_s: Positive = 0.01
    """Time between frames."""


def extract(audio: Signal, options: Options) -> Features:
    frames_s = options.window_s, options.hop_s
    return framed(audio, lambda x: level_db(x, *frames_s), audio.rate, *frames_s)
