"""Log-Mel spectrogram on the HTK scale: (frames, bands) in dB."""

from dataclasses import dataclass

import numpy as np

from breathline.dsp.signal import Signal
from breathline.dsp.spectra import log_mel
from breathline.features.framed import Features, framed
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
    per_channel: bool = False
    """Keep the corpus's channels apart: (frames, channels, bands)."""


def extract(audio: Signal, options: Options) -> Features:
    def bands(audio: Signal) -> Signal:
        mels = [
            log_mel(audio.with_samples(channel), options.bands, options.window_s, options.hop_s)
            for channel in audio.samples.reshape(len(audio), -1).T
        ]
        kept = [mel.samples[:, : options.keep_bands] for mel in mels]
        return mels[0].with_samples(np.stack(kept, axis=1) if options.per_channel else kept[0])

    grid = options.rate_hz, options.window_s, options.hop_s
    return framed(audio, bands, *grid, normalise=options.normalise, mono=not options.per_channel)
