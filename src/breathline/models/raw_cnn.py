"""Four convolutions over the waveform and a small dense head (Nallanthighal et al., 2021).

The convolutions run once over a stretch of audio, and the head slides over them as a convolution of
its own. In eval mode each step equals the windowed network on the window that starts there.
"""

from dataclasses import dataclass

from torch import Tensor, nn

from breathline.dsp.signal import Framing
from breathline.errors import InputError
from breathline.models._geometry import Shape
from breathline.options import Count

TASKS = ("breathing",)
DEFAULTS = {"features": "waveform", "batch_size": 4}
EXTRACTORS = ("waveform",)

KERNELS = (30, 10, 4, 3)
STRIDES = (10, 5, 2, 1)
POOLS = (2, 3, 1, 1)


@dataclass(frozen=True)
class Options:
    filters: tuple[Count, Count, Count, Count] = (128, 256, 512, 512)
    """Of the four convolutions."""
    dense: Count = 10
    """Units of the hidden layer."""


class RawCnn(nn.Module):
    def __init__(self, options: Options, shape: Shape) -> None:
        super().__init__()
        layers: list[nn.Module] = []
        framing, width = Framing(1, 1), sum(shape.widths)
        for filters, kernel, stride, pool in zip(
            options.filters, KERNELS, STRIDES, POOLS, strict=True
        ):
            layers += [
                nn.Conv1d(width, filters, kernel, stride, bias=False),
                nn.MaxPool1d(pool) if pool > 1 else nn.Identity(),
                nn.BatchNorm1d(filters),
                nn.ReLU(inplace=True),
            ]
            framing, width = (
                framing.then(Framing(kernel, stride)).then(Framing(pool, pool)),
                filters,
            )
        steps = framing.count(shape.window)
        if not steps:
            least_s = framing.window / shape.rate
            raise InputError(f"raw_cnn needs a `window_s` of at least {least_s:.2f}.")
        self.convolutions = nn.Sequential(*layers)
        self.head = nn.Sequential(
            nn.Conv1d(width, options.dense, steps, bias=False),
            nn.BatchNorm1d(options.dense),
            nn.Tanh(),
            nn.Conv1d(options.dense, shape.outputs, 1),
        )
        self.geometry = shape.windowed(framing.then(Framing(steps, 1)))

    def forward(self, samples: Tensor) -> Tensor:
        return self.head(self.convolutions(samples.transpose(1, 2))).transpose(1, 2)


def build(options: Options, shape: Shape) -> nn.Module:
    return RawCnn(options, shape)
