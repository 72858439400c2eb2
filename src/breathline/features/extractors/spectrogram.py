"""Power spectrogram: (frames, bins)."""

from dataclasses import dataclass

from breathline.dsp.signal import Signal
from breathline.dsp.spectra import decibels, power_spectrogram
from breathline.features.framed import Features, framed
from breathline.options import Literal, Positive


@dataclass(frozen=True)
class Options:
    scale: Literal["power", "db"] = "power"
    """The paper uses plain power."""
    window_s: Positive = 0.025
    """Length of the Hamming window, which is padded to a power of two."""
    hop_s: Positive = 0.01
    """Time between frames."""
    rate_hz: Positive = 16000
    """The audio is resampled to this first."""
    normalise: bool = True
    """Bring each recording's speech to one level."""


def extract(audio: Signal, options: Options) -> Features:
    def bins(audio: Signal) -> Signal:
        power = power_spectrogram(audio, options.window_s, options.hop_s)
        return power.with_samples(decibels(power.samples)) if options.scale == "db" else power

    grid = options.rate_hz, options.window_s, options.hop_s
    return framed(audio, bins, *grid, normalise=options.normalise)
