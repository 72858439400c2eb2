"""Audio at the level that an encoder was trained on."""

import math
from dataclasses import dataclass

import numpy as np
import torch

from breathline.dsp.signal import Signal, padded
from breathline.io.mapped import blocks_of

_USUAL_RMS = 0.06  # of read speech in LibriSpeech, for encoders that heard it as it is
_QUIETEST_RMS = 1e-4  # -80 dB: what is below is silence or dither, and stays as far below


@dataclass(frozen=True)
class Sound:
    """Mono audio, which is shifted and scaled as it is read."""

    audio: Signal
    mean: float = 0.0
    gain: float = 1.0
    share: float = 1.0
    """Of the level that was aimed at. It is below 1 for silence, which no later norm may raise."""

    def __len__(self) -> int:
        return len(self.audio)

    def read(self, first: int, last: int) -> torch.Tensor:
        """Zeros beyond its ends."""
        samples = padded(self.audio.samples, first, last, self.mean)
        return torch.from_numpy((samples - np.float32(self.mean)) * np.float32(self.gain))


def levelled(audio: Signal, standardised: bool) -> Sound:
    """One gain for the whole recording, so that its quiet parts stay quiet."""
    mean, variance = _mean_and_variance(audio)
    target = 1.0 if standardised else _USUAL_RMS
    rms = math.sqrt(variance)
    if rms < _QUIETEST_RMS:
        return Sound(audio, mean, target / _QUIETEST_RMS, max(rms / _QUIETEST_RMS, 1e-6))
    return Sound(audio, mean * standardised, target / rms)


def piece_as_recorded(piece: Signal, standardised: bool) -> Sound:
    """What torchaudio does to the audio that it is given."""
    if not standardised:
        return Sound(piece)
    mean, variance = _mean_and_variance(piece)
    return Sound(piece, mean, 1 / math.sqrt(variance + 1e-5))


def _mean_and_variance(audio: Signal) -> tuple[float, float]:
    total = squares = 0.0
    for block in blocks_of(audio):
        samples = block.samples.astype(float)
        total, squares = total + samples.sum(), squares + samples @ samples
    count = max(len(audio), 1)
    return total / count, max(squares / count - (total / count) ** 2, 0.0)
