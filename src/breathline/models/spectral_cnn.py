"""Two convolutions over a spectrogram and three dense layers (Nallanthighal et al., 2021).

Pooling by 3 would tie a window to multiples of 9 frames. So along time the pools here keep every
step, and later layers skip the steps in between by dilation. One pass then holds every window's
activations, and in eval mode each output equals the windowed network's.
"""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from breathline.dsp.signal import Framing
from breathline.errors import InputError
from breathline.models._geometry import Shape
from breathline.options import Count

TASKS = ("breathing",)
DEFAULTS = {"features": "logmel40"}

KERNELS = (3, 5)
POOL = 3


@dataclass(frozen=True)
class Options:
    channels: Count = 1
    """Of both convolutions."""
    dense: tuple[Count, Count] = (128, 64)
    """Units of the two hidden dense layers."""


class _Pool(nn.Module):
    """Max pooling of (batch, channels, time, bands) that thins out the bands but not time."""

    def __init__(self, bands: int, dilation: int) -> None:
        super().__init__()
        self.bands, self.dilation = bands, dilation

    def forward(self, x: Tensor) -> Tensor:
        return nn.functional.max_pool2d(
            x, (POOL, self.bands), stride=(1, self.bands), dilation=(self.dilation, 1)
        )


class SpectralCnn(nn.Module):
    def __init__(self, options: Options, shape: Shape) -> None:
        super().__init__()
        layers: list[nn.Module] = []
        framing, bands, channels = Framing(1, 1), sum(shape.widths), 1
        for kernel in KERNELS:
            bands -= kernel - 1
            if bands < 1:
                raise InputError("spectral_cnn needs features with at least 17 bands.")
            pooled = min(POOL, bands)  # of 20 bands, only two reach the second pool
            layers += [
                nn.Conv2d(
                    channels, options.channels, kernel, dilation=(framing.hop, 1), bias=False
                ),
                nn.BatchNorm2d(options.channels),
                _Pool(pooled, framing.hop),
                nn.ReLU(inplace=True),
            ]
            framing = framing.then(Framing(kernel, 1)).then(Framing(POOL, POOL))
            bands, channels = bands // pooled, options.channels
        steps = framing.count(shape.window)
        if not steps:
            least_s = framing.window / shape.rate
            raise InputError(f"spectral_cnn needs a `window_s` of at least {least_s:.2f}.")
        first, second = options.dense
        self.convolutions = nn.Sequential(*layers).to(memory_format=torch.channels_last)
        self.slide = nn.Conv1d(channels * bands, first, steps, shape.hop, dilation=framing.hop)
        self.head = nn.Sequential(
            nn.ReLU(), nn.Linear(first, second), nn.ReLU(), nn.Linear(second, shape.outputs)
        )
        self.geometry = shape.windowed(Framing(framing.then(Framing(steps, 1)).window, shape.hop))

    def forward(self, frames: Tensor) -> Tensor:
        maps = self.convolutions(frames.unsqueeze(1))
        return self.head(self.slide(maps.transpose(2, 3).flatten(1, 2)).transpose(1, 2))


def build(options: Options, shape: Shape) -> nn.Module:
    return SpectralCnn(options, shape)
