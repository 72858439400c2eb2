"""Power spectrogram: (frames, bins)."""

from dataclasses import dataclass

from breathline.dsp.resample import resample
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import decibels, levelled, power_spectrogram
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


def extract(audio: Signal, options: Options) -> Signal:
    audio = resample(audio.mono(), options.rate_hz)
    power = power_spectrogram(
        levelled(audio) if options.normalise else audio, options.window_s, options.hop_s
    )
    return power.with_samples(decibels(power.samples)) if options.scale == "db" else power
