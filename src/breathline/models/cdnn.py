"""Yadav et al.'s convolutional dense network: two convolutions over a Mel chunk's time axis."""

from dataclasses import dataclass, replace

import numpy as np
from torch import Tensor, nn

from breathline.dsp.signal import Framing
from breathline.errors import InputError
from breathline.features.takes import Chunks, State
from breathline.models._dense_head import DEFAULTS as DEFAULTS
from breathline.models._dense_head import with_dense_head
from breathline.options import Count

TASKS = ("spirometry",)
EXTRACTORS = ("logmel", "spectrogram")


@dataclass(frozen=True)
class Options:
    filter_size: Count | tuple[Count, ...] = (5, 10, 15, 20, 25, 30)
    """In frames. Of several, each fold and vowel takes the one that is best on validation."""
    filters: Count = 10
    """In each convolution."""
    pool: Count = 2
    """Max pooling after each convolution."""
    hidden: Count = 128
    """Units in each of the two hidden dense layers."""


def framing(filter_size: int, pool: int) -> Framing:
    """The frames behind each step of the last pooling: its `window` is the receptive field."""
    block = Framing(filter_size, 1).then(Framing(pool, pool))
    return block.then(block)


def filter_sizes(options: Options, shape: tuple[int, ...]) -> list[int]:
    sizes = sorted(set(np.atleast_1d(options.filter_size).tolist()))
    if not sizes:
        raise InputError("The cdnn's `filter_size` is an empty list. Give at least one size.")
    if (field := framing(sizes[-1], options.pool).window) > shape[0]:
        raise InputError(
            f"With `filter_size` {sizes[-1]} the cdnn needs {field} frames, but a chunk has "
            f"{shape[0]}. Lower `filter_size` or `pool`, or raise `chunk_s`."
        )
    return sizes


def fit_encoder(chunks: Chunks, options: Options, rng: np.random.Generator) -> State:
    frames = chunks.sample(1000, rng)
    return {"band_mean": frames.mean(axis=(0, 1)), "band_sd": frames.std(axis=(0, 1)) + 1e-3}


def encode(state: State, chunks: Chunks) -> Chunks:
    return replace(chunks, offset=state["band_mean"], scale=state["band_sd"])


class _BandsFirst(nn.Module):
    def forward(self, chunks: Tensor) -> Tensor:
        return chunks.transpose(1, 2)


def build(options: Options, shape: tuple[int, ...], filter_size: int) -> nn.Sequential:
    """A network from (batch, frames, bands) to (batch,), for a `shape` of (frames, bands)."""
    frames, bands = shape
    layers: list[nn.Module] = [_BandsFirst()]
    for width in (bands, options.filters):
        convolution = nn.Conv1d(width, options.filters, filter_size)
        layers += [convolution, nn.ReLU(), nn.MaxPool1d(options.pool)]
    steps = framing(filter_size, options.pool).count(frames)
    return with_dense_head([*layers, nn.Flatten()], steps * options.filters, options.hidden)
