"""Log-Mel spectrogram on the HTK scale: (frames, bands) in dB."""

from dataclasses import dataclass

from breathline.dsp.resample import resample
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import levelled, log_mel
from breathline.options import Count, Positive


@dataclass(frozen=True)
class Options:
    bands: Count = 40
    """Mel bands between 0 Hz and half of `rate_hz`."""
    keep_bands: Count | None = None
    """Keep only this many of the lowest bands."""
    window_s: Positive = 0.025
    """Length of the Hamming window."""
    hop_s: Positive = 0.01
    """Time between frames."""
    rate_hz: Positive = 16000
    """The audio is resampled to this first."""
    normalise: bool = True
    """Bring each recording's speech to one level, so that the microphone's gain is no feature."""


def extract(audio: Signal, options: Options) -> Signal:
    audio = resample(audio.mono(), options.rate_hz)
    audio = levelled(audio) if options.normalise else audio
    mel = log_mel(audio, options.bands, options.window_s, options.hop_s)
    return mel.with_samples(mel.samples[:, : options.keep_bands])
