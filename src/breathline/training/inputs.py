"""An item's features as one matrix for a network: on one clock, selected and standardised."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io.mapped import release_pages
from breathline.options import Settings

_BLOCK_VALUES = 1 << 20


def streams(
    features: Sequence[Signal],
    settings: Sequence[Settings],
    layer: int | None,
    all_layers: bool = False,
) -> tuple[Signal, ...]:
    """Views of shape (frames, width). Of features with several layers, only `layer` is kept.

    With `all_layers`, the first features keep theirs side by side.
    """
    views: list[Signal] = []
    for signal, entry in zip(features, settings, strict=True):
        samples = signal.samples
        if "layers" in entry and samples.ndim == 3 and (views or not all_layers):
            samples = samples[:, 0 if layer is None else list(entry["layers"]).index(layer)]
        views.append(signal.with_samples(samples.reshape(len(samples), -1)))
    return tuple(views)


def blocks(stream: Signal) -> Iterator[Signal]:
    """Consecutive pieces in double precision, so that memory does not grow with the length."""
    step = max(_BLOCK_VALUES // stream.samples.shape[1], 1)
    for first in range(0, len(stream), step):
        samples = _as_float32(stream.samples[first : first + step]).astype(float)
        release_pages()
        yield Signal(samples, stream.rate, stream.start_s + first / stream.rate)


@dataclass(frozen=True)
class Scaler:
    """Which columns of one stream are kept, with their mean and spread in the training set."""

    keep: Array
    mean: Array
    scale: Array

    @staticmethod
    def fit(signals: Sequence[Signal], keep: Array | None = None) -> "Scaler":
        width = signals[0].samples.shape[1]
        count, total, squares = 0, np.zeros(width), np.zeros(width)
        for block in (block.samples for signal in signals for block in blocks(signal)):
            count += len(block)
            total += block.sum(axis=0)
            squares += np.einsum("ij,ij->j", block, block)
        mean = total / count
        scale = np.sqrt(np.maximum(squares / count - mean**2, 0))
        scale[scale <= 1e-6 * np.abs(mean)] = 1.0  # a constant column
        keep = np.arange(width) if keep is None else keep
        return Scaler(keep, mean[keep].astype(np.float32), scale[keep].astype(np.float32))

    @staticmethod
    def unchanged(width: int) -> "Scaler":
        return Scaler(np.arange(width), np.zeros(width, np.float32), np.ones(width, np.float32))

    def apply(self, frames: Array) -> Array:
        if frames.shape[1] != len(self.keep):
            frames = frames[:, self.keep]
        frames = _as_float32(frames) - self.mean
        frames /= self.scale
        return np.asarray(frames)


def _as_float32(frames: Array) -> Array:
    """NumPy widens half precision many times more slowly than torch does."""
    if frames.dtype != np.float16:
        return frames
    import torch

    return np.asarray(torch.from_numpy(np.array(frames)).float())


def scalers_to_arrays(scalers: Sequence[Scaler]) -> dict[str, Array]:
    return {f"input{i}/{k}": v for i, scaler in enumerate(scalers) for k, v in vars(scaler).items()}


def scalers_from_arrays(arrays: Mapping[str, Array], count: int) -> list[Scaler]:
    try:
        return [
            Scaler(*(arrays[f"input{i}/{name}"] for name in ("keep", "mean", "scale")))
            for i in range(count)
        ]
    except KeyError as error:
        raise InputError(f"The saved weights lack {error}. Train the model again.") from None


def read_frames(views: Sequence[Signal], scalers: Sequence[Scaler], first: int, last: int) -> Array:
    """(last - first, summed widths) on the first stream's clock; the mean frame beyond its ends.

    Each further stream gives its frame that is nearest in time.
    """
    lead = views[0]
    out = np.zeros((last - first, sum(len(scaler.keep) for scaler in scalers)), dtype=np.float32)
    low, high = max(first, 0), min(last, len(lead))
    if low < high:
        parts = [scalers[0].apply(lead.samples[low:high])]
        for view, scaler in zip(views[1:], scalers[1:], strict=True):
            times = lead.start_s + np.arange(low, high) / lead.rate
            nearest = np.round((times - view.start_s) * view.rate).astype(int)
            parts.append(scaler.apply(view.samples[nearest.clip(0, len(view) - 1)]))
        np.concatenate(parts, axis=1, out=out[low - first : high - first])
    return out
