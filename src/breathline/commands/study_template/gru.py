"""One GRU layer over spectral frames. Copy this file to start a model of your own."""

from dataclasses import dataclass

from torch import Tensor, nn

from breathline.models import Shape
from breathline.options import Count

TASKS = ("breathing",)
DEFAULTS = {"features": "logmel40"}


@dataclass(frozen=True)
class Options:
    """Each field is a key of the system in config.yaml."""

    hidden: Count = 32
    """Units of the GRU."""
    stack: Count = 4
    """Frames that enter together, for one output."""


class Gru(nn.Module):
    def __init__(self, options: Options, shape: Shape) -> None:
        super().__init__()
        self.gru = nn.GRU(sum(shape.widths) * options.stack, options.hidden, batch_first=True)
        self.head = nn.Linear(options.hidden, shape.outputs)
        self.geometry = shape.causal(hop=options.stack)  # where in time the outputs lie

    def forward(self, frames: Tensor) -> Tensor:
        """From (batch, frames, width) to (batch, steps, outputs)."""
        steps = frames.reshape(len(frames), -1, self.gru.input_size)
        return self.head(self.gru(steps)[0])


def build(options: Options, shape: Shape) -> nn.Module:
    return Gru(options, shape)
