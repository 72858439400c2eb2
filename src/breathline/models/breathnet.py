"""Our own network: two convolutions, then an LSTM that looks both ways in time.

A pause is told from a breath as much by the speech after it as by the speech before, and the depth
of a breath anticipates the coming phrase. A network that sees only the past can use neither.
"""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from breathline.dsp.signal import Framing
from breathline.models._geometry import Geometry, Shape
from breathline.options import Count, Fraction, Whole

TASKS = ("breathing",)
DEFAULTS = {
    "features": "logmel40",
    "loss": "ccc",
    "outputs": "belt_events",
    "stretch_s": 24,
    "window_s": 3,
    "overlap": 0.5,
    "batch_size": 8,
    "learning_rate": 0.004,
    "schedule": "cosine",
    "epochs": 30,
}


@dataclass(frozen=True)
class Options:
    channels: Count = 64
    """Of the convolutions."""
    blocks: Whole = 0
    """Further convolutions, each added to its input and twice as dilated as the one before."""
    hidden: Count = 64
    """LSTM units in each direction."""
    layers: Count = 2
    """LSTM layers."""
    bidirectional: bool = True
    """False hears only the past, but for what the convolutions reach: 0.1 s without `blocks`."""
    dropout: Fraction = 0.1
    """Before the LSTM."""


class _Block(nn.Sequential):
    def __init__(self, channels: int, dilation: int) -> None:
        convolution = nn.Conv1d(channels, channels, 3, 1, dilation, dilation, bias=False)
        super().__init__(convolution, nn.BatchNorm1d(channels), nn.ReLU())

    def forward(self, frames: Tensor) -> Tensor:
        return frames + super().forward(frames)


class BreathNet(nn.Module):
    def __init__(self, options: Options, shape: Shape) -> None:
        super().__init__()
        hop, channels = shape.hop, options.channels
        self.convolutions = nn.Sequential(
            nn.Conv1d(sum(shape.widths), channels, hop + 2, hop, padding=1, bias=False),
            nn.BatchNorm1d(channels),
            nn.ReLU(),
            nn.Conv1d(channels, channels, 5, padding=2, bias=False),
            nn.BatchNorm1d(channels),
            nn.ReLU(),
            *(_Block(channels, 2**number) for number in range(options.blocks)),
        )
        self.dropout = nn.Dropout(options.dropout)
        self.lstm = nn.LSTM(
            channels,
            options.hidden,
            options.layers,
            batch_first=True,
            bidirectional=options.bidirectional,
        )
        self.head = nn.Linear(
            channels + options.hidden * (1 + options.bidirectional), shape.outputs
        )
        framing, context = Framing(hop, hop), shape.window // hop
        self.geometry = Geometry(framing, framing.centre(), before=context, after=context)

    def forward(self, frames: Tensor) -> Tensor:
        local = self.dropout(self.convolutions(frames.transpose(1, 2)).transpose(1, 2))
        return self.head(torch.cat([local, self.lstm(local)[0]], dim=2))


def build(options: Options, shape: Shape) -> nn.Module:
    return BreathNet(options, shape)
