"""Transformer layers of a frozen wav2vec2, HuBERT or WavLM: (frames, layers, width) as float16."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from breathline.dsp.resample import resample
from breathline.dsp.signal import Signal, padded
from breathline.features import encoders
from breathline.options import Count, NonNegative, Positive, Whole

WEIGHT_KEYS = ("weights", "architecture", "width", "seed", "mirror")


@dataclass(frozen=True)
class Options:
    weights: str = "WAV2VEC2_BASE"
    """The name of a torchaudio bundle to download; the path of its `.pth` or of a `.safetensors`
    file; or `untrained`, for random weights."""
    architecture: str = "WAV2VEC2_BASE"
    """The bundle whose layout a file, or untrained weights, has."""
    width: Count | None = None
    """Narrow that layout to this many dimensions, a multiple of 16."""
    seed: Whole = 0
    """For untrained weights."""
    mirror: str = "https://download.pytorch.org/torchaudio/models"
    """Where bundles are downloaded from."""
    layers: tuple[Count, ...] = (4,)
    """Transformer layers, counted from 1. All come from one pass."""
    chunk_s: Positive = 20
    """Audio goes through the encoder in pieces of this length."""
    context_s: NonNegative = 1
    """Further audio on both sides of a piece, whose frames are dropped."""


def _source(options: Options) -> encoders.Source:
    return encoders.Source(*(getattr(options, key) for key in WEIGHT_KEYS))


def write_weights(options: Options, path: Path) -> None:
    encoders.write_weights(_source(options), path)


def load(options: Options, path: Path) -> encoders.Encoder:
    return encoders.Encoder(_source(options), path, options.layers)


def extract(audio: Signal, options: Options, encoder: encoders.Encoder) -> Iterator[Signal]:
    """Pieces are cut by frame number, so the frame that each one loses at its end never adds up."""
    audio = resample(audio.mono(), encoder.rate)
    framing = encoder.framing
    total = max(framing.count(len(audio)), 1)
    step = max(round(options.chunk_s * audio.rate / framing.hop), 1)
    context = round(options.context_s * audio.rate / framing.hop)
    for first in range(0, total, step):
        last = min(first + step, total)
        low, high = max(first - context, 0), min(last + context, total)
        end = (high - 1) * framing.hop + framing.window
        # The samples after the last frame still count in the encoder's normalisation.
        end = max(end, len(audio)) if high == total else end
        samples = padded(audio.samples, low * framing.hop, end)
        frames = encoder(samples)[first - low : last - low]
        limit = np.finfo(np.float16).max
        yield framing.place(frames.clip(-limit, limit).astype(np.float16), audio, first)
