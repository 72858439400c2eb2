"""The samples themselves: (samples,), or (samples, channels) if the corpus keeps its channels."""

from dataclasses import dataclass

from breathline.dsp.resample import resample
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import levelled
from breathline.options import Positive


@dataclass(frozen=True)
class Options:
    rate_hz: Positive = 16000
    """The audio is resampled to this."""
    normalise: bool = True
    """Bring each recording's speech to one level."""


def extract(audio: Signal, options: Options) -> Signal:
    audio = resample(audio, options.rate_hz)
    return levelled(audio) if options.normalise else audio
