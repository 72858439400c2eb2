"""Short-time level: (frames,) in dB below full scale."""

from dataclasses import dataclass

from breathline.dsp.signal import Signal
from breathline.dsp.spectra import level_db
from breathline.options import Positive


@dataclass(frozen=True)
class Options:
    window_s: Positive = 0.025
    """Time over which the power is averaged."""
    hop_s: Positive = 0.01
    """Time between frames."""


def extract(audio: Signal, options: Options) -> Signal:
    return level_db(audio.mono(), options.window_s, options.hop_s)
