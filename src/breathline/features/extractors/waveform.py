"""The samples themselves: (samples,), or (samples, channels) if the corpus keeps its channels."""

from dataclasses import dataclass

from breathline.dsp.signal import Signal
from breathline.features.framed import Features, framed
from breathline.options import Positive


@dataclass(frozen=True)
class Options:
    rate_hz: Positive = 16000
    """The audio is resampled to this."""
    normalise: bool = True
    """Bring each recording's speech to one level."""


def extract(audio: Signal, options: Options) -> Features:
    return framed(audio, lambda x: x, options.rate_hz, normalise=options.normalise, mono=False)
