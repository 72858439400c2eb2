"""Four convolution blocks over the waveform and two LSTM layers: the winner of ComParE 2020."""

import math
from dataclasses import dataclass

from torch import Tensor, nn

from breathline.dsp.signal import Framing
from breathline.models._geometry import Geometry, Shape
from breathline.options import Count, Fraction

TASKS = ("breathing",)
DEFAULTS = {
    "features": "waveform",
    "loss": "pearson",
    "stretch_s": 16,
    "overlap": 0.5,
    "batch_size": 8,
}
EXTRACTORS = ("waveform",)

KERNELS = (9, 7, 7, 5)
POOLS = (10, 4, 4, 4)


@dataclass(frozen=True)
class Options:
    filters: tuple[Count, Count, Count, Count] = (64, 128, 256, 256)
    """Of the four convolutions."""
    hidden: Count = 256
    """Units of each LSTM layer."""
    dropout: Fraction = 0.3
    """After each block."""


class CnnLstm(nn.Module):
    def __init__(self, options: Options, shape: Shape) -> None:
        super().__init__()
        layers: list[nn.Module] = []
        width = sum(shape.widths)
        for filters, kernel, pool in zip(options.filters, KERNELS, POOLS, strict=True):
            layers += [
                nn.Conv1d(width, filters, kernel, padding="same"),
                nn.MaxPool1d(pool),
                nn.ReLU(),
                nn.Dropout(options.dropout),
            ]
            width = filters
        self.convolutions = nn.Sequential(*layers)
        self.lstm = nn.LSTM(width, options.hidden, 2, batch_first=True)
        self.head = nn.Sequential(nn.Linear(options.hidden, shape.outputs), nn.Tanh())
        framing = Framing(math.prod(POOLS), math.prod(POOLS))
        self.geometry = Geometry(framing, framing.centre())

    def forward(self, samples: Tensor) -> Tensor:
        return self.head(self.lstm(self.convolutions(samples.transpose(1, 2)).transpose(1, 2))[0])


def build(options: Options, shape: Shape) -> nn.Module:
    return CnnLstm(options, shape)
