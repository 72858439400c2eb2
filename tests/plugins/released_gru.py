# src/breathline/models/gru.py
"""One GRU layer over spectral frames."""

from dataclasses import dataclass

from torch import Tensor, nn

from breathline.models._geometry import Shape
from breathline.options import Count

TASKS = ("breathing",)
DEFAULTS = {"features": "logmel40"}


@dataclass(frozen=True)
class Options:
    hidden: Count = 64
    """Units of the GRU."""


class Gru(nn.Module):
    def __init__(self, options: Options, shape: Shape) -> None:
        super().__init__()
        self.gru = nn.GRU(sum(shape.widths), options.hidden, batch_first=True)
        self.head = nn.Linear(options.hidden, shape.outputs)
        self.geometry = shape.causal(hop=1)  # one output for each frame

    def forward(self, frames: Tensor) -> Tensor:
        return self.head(self.gru(frames)[0])


def build(options: Options, shape: Shape) -> nn.Module:
    return Gru(options, shape)
