"""Level in dB, pitch in Hz and periodicity: three values per frame."""

from dataclasses import dataclass

from breathline.dsp.phonation import voice_track
from breathline.dsp.signal import Signal
from breathline.options import Positive


@dataclass(frozen=True)
class Options:
    hop_s: Positive = 0.02
    """Time between frames."""


def extract(audio: Signal, options: Options) -> Signal:
    return voice_track(audio, options.hop_s)
