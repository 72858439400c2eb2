"""From samples to the input of the first transformer layer, for wav2vec2, HuBERT and WavLM.

The convolutions cost as much as seven transformer layers. They run here as matrix products over
short tiles, which stay in the processor's cache, and not over a whole piece at once.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from typing import Any

import torch
from scipy.fft import next_fast_len
from torch import Tensor, nn
from torch.nn.functional import gelu

from breathline.dsp.signal import Framing
from breathline.features.encoders.layout import Layout
from breathline.features.encoders.levels import Sound
from breathline.features.encoders.precision import product

_TILE = 50  # frames
_BLOCK = 1 << 15  # windows of the first convolution


class WaveformInput(nn.Module):
    def __init__(self, network: Any, layout: Layout, precision: str) -> None:
        super().__init__()
        self._first, *later = network.feature_extractor.conv_layers
        blocks = layout.sizes["extractor_conv_layer_config"]
        self.framing = reduce(Framing.then, [Framing(kernel, hop) for _, kernel, hop in blocks])
        # The last two are a thirtieth of the work, and would add much of the error of 8 bits.
        exact = len(later) - 2 * (precision == "int8")
        self.convolutions = nn.Sequential(
            *(
                _Convolution(
                    block, block.conv.weight, block.conv.bias, precision if i < exact else "float32"
                )
                for i, block in enumerate(later)
            )
        )
        self._projection = network.encoder.feature_projection
        transformer = network.encoder.transformer
        self._positions = _PositionConvolution(transformer.pos_conv_embed.conv)
        # A base model has this norm before its layers, and a large one after them.
        is_large = layout.sizes["encoder_layer_norm_first"]
        self._norm = nn.Identity() if is_large else transformer.layer_norm

    def count(self, samples: int) -> int:
        return max(self.framing.count(samples), 1)

    def listen(self, sound: Sound) -> Callable[[int, int], Tensor]:
        """A function that gives (frames, width) for the frames from `low` up to `high`."""
        first = _Convolution(self._first, *self._first_weights(sound), "float32")
        hop, window, total = self.framing.hop, self.framing.window, self.count(len(sound))

        @lru_cache(maxsize=4)  # pieces overlap
        def tile(index: int) -> Tensor:
            low, high = index * _TILE, min((index + 1) * _TILE, total)
            return self.convolutions(
                first(sound.read(low * hop, (high - 1) * hop + window)[:, None])
            )

        def frames(low: int, high: int) -> Tensor:
            tiles = [tile(index) for index in range(low // _TILE, (high - 1) // _TILE + 1)]
            x = self._projection(torch.cat(tiles)[low % _TILE :][: high - low].float())
            return self._norm(x + gelu(self._positions(x)))

        return frames

    def _first_weights(self, sound: Sound) -> tuple[Tensor, Tensor | None]:
        """A base model standardises each channel over time, which is folded into these weights.

        The mean and variance of a channel follow from those of the windows of samples. So they
        can be the whole recording's, and a quiet piece is not raised to the level of speech.
        """
        conv, norm = self._first.conv, self._first.layer_norm
        if not isinstance(norm, nn.GroupNorm):
            return conv.weight, conv.bias
        weight = conv.weight[:, 0]
        mean, covariance = _moments(self._windows(sound))
        # A root of the covariance keeps faint channels exact in float32, which every device has.
        powers, axes = torch.linalg.eigh(covariance)
        variance = (weight @ (axes * powers.clamp_min(0).sqrt()).to(weight)).square().sum(1)
        gain = norm.weight * (variance / sound.share**2 + norm.eps).rsqrt()
        return gain[:, None, None] * conv.weight, norm.bias - gain * (weight @ mean.to(weight))

    def _windows(self, sound: Sound) -> Iterable[Tensor]:
        first = Framing(self._first.kernel_size, self._first.stride)
        count = first.count(max(len(sound), self.framing.window))
        for low in range(0, count, _BLOCK):
            end = (min(low + _BLOCK, count) - 1) * first.hop + first.window
            yield sound.read(low * first.hop, end).unfold(0, first.window, first.hop)


class _Convolution(nn.Module):
    """One block, for (time, channels). Its windows then lie in memory as the rows of a matrix."""

    def __init__(self, block: Any, weight: Tensor, bias: Tensor | None, precision: str) -> None:
        super().__init__()
        self.kernel, self.stride, self.device = block.kernel_size, block.stride, weight.device
        self.norm = block.layer_norm if isinstance(block.layer_norm, nn.LayerNorm) else None
        self.product = product(weight.transpose(1, 2).flatten(1), bias, precision, not self.norm)

    def forward(self, x: Tensor) -> Tensor:
        width = x.shape[1]
        y = self.product(
            x.to(self.device).flatten().unfold(0, self.kernel * width, self.stride * width)
        )
        # torchaudio's own `forward` wants the channels first.
        return gelu(nn.LayerNorm.forward(self.norm, y.float())) if self.norm else y


def _moments(blocks: Iterable[Tensor]) -> tuple[Tensor, Tensor]:
    """The mean and covariance of the rows of all blocks."""
    parts = [(len(x), x.sum(0), x.T @ x) for x in map(Tensor.double, blocks)]
    count, total, products = (sum(part[1:], part[0]) for part in zip(*parts, strict=True))
    mean = total / count
    return mean, products / count - mean.outer(mean)


class _PositionConvolution:
    """The grouped convolution that tells positions. Its kernel is long, so it goes by FFT."""

    def __init__(self, conv: nn.Conv1d) -> None:
        weight, self._bias = conv.weight, conv.bias
        self._groups, self._kernel = conv.groups, weight.shape[2]
        self._size = next_fast_len(3 * self._kernel // 2, real=True)
        spectra = torch.fft.rfft(weight.flip(2), self._size).unflatten(0, (self._groups, -1))
        self._spectra = spectra.permute(3, 0, 2, 1).contiguous()  # bins, groups, in, out

    def __call__(self, x: Tensor) -> Tensor:
        """Overlap-save, for (frames, width)."""
        step = self._size - self._kernel + 1
        count, before = -(-len(x) // step), self._kernel // 2
        after = count * step + self._kernel - 1 - before - len(x)
        blocks = nn.functional.pad(x.T, (before, after)).unfold(1, self._size, step)
        spectra = torch.fft.rfft(blocks).unflatten(0, (self._groups, -1)).permute(3, 0, 2, 1)
        mixed = (spectra.contiguous() @ self._spectra).permute(1, 3, 2, 0).flatten(0, 1)
        y = torch.fft.irfft(mixed, self._size)[..., self._kernel - 1 :]
        return y.flatten(1)[:, : len(x)].T + self._bias
