"""A time convolution, LSTM layers and a dense embedding (Mitra et al., 2024).

Each of the system's features has a convolution and LSTM layers of its own; they meet in the
embedding. With two features this is the paper's fused network.
"""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from breathline.models._geometry import Shape
from breathline.options import Count, Literal

TASKS = ("breathing",)
DEFAULTS = {
    "features": "logmel40",
    "loss": "ccc",
    "learning_rate": 0.005,
    "batch_size": 64,
    "stretch_s": 30,
    "belt_compression": "asinh",
}


@dataclass(frozen=True)
class Options:
    layers: Literal[1, 2, 3] = 1
    """LSTM layers."""
    hidden: Count = 128
    """Units of each LSTM layer."""
    dense: Count = 128
    """Units of the embedding."""
    kernel: Count = 3
    """Frames in the convolution; raised to the frames between outputs if it is less."""


class _Branch(nn.Module):
    def __init__(self, options: Options, width: int, hop: int) -> None:
        super().__init__()
        kernel = max(options.kernel, hop)
        self.convolution = nn.Sequential(
            nn.ConstantPad1d((kernel - hop, 0), 0.0),
            nn.Conv1d(width, width, kernel, hop),
            nn.ReLU(),
        )
        self.lstm = nn.LSTM(width, options.hidden, options.layers, batch_first=True)

    def forward(self, frames: Tensor) -> Tensor:
        return self.lstm(self.convolution(frames.transpose(1, 2)).transpose(1, 2))[0]


class ConvLstm(nn.Module):
    def __init__(self, options: Options, shape: Shape) -> None:
        super().__init__()
        self.widths = list(shape.widths)
        self.branches = nn.ModuleList(_Branch(options, width, shape.hop) for width in self.widths)
        self.head = nn.Sequential(
            nn.Linear(options.hidden * len(self.widths), options.dense),
            nn.ReLU(),
            nn.Linear(options.dense, shape.outputs),
        )
        self.geometry = shape.causal(shape.hop)

    def forward(self, frames: Tensor) -> Tensor:
        parts = zip(self.branches, frames.split(self.widths, dim=2), strict=True)
        return self.head(torch.cat([branch(part) for branch, part in parts], dim=2))


def build(options: Options, shape: Shape) -> nn.Module:
    return ConvLstm(options, shape)
