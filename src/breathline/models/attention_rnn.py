"""A GRU encoder and an LSTM decoder with attention, for a snippet (Nallanthighal et al., 2022)."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from breathline.options import Count, Positive

TASKS = ("cough",)
DEFAULTS = {"features": "logmel64", "batch_size": 32, "epochs": 30}
EXTRACTORS = ("logmel",)


@dataclass(frozen=True)
class Options:
    encoder: tuple[Count, Count, Count] = (128, 64, 32)
    """Units of the two bidirectional GRUs and of the forward one."""
    decoder: Count = 64
    """Units of the LSTM."""
    dense: Count = 256
    """Units of the hidden layer after it."""
    stack: Count = 1
    """Frames that enter together in one step; more is faster."""
    snippet_s: Positive = 1.0
    """What the network hears, centred on a burst's peak."""
    snippets: Count = 3000
    """Snippets in an epoch, a third of them coughs."""


class AttentionRnn(nn.Module):
    """(snippets, frames, bands) to (snippets,) logits. One label takes one step of the decoder."""

    def __init__(self, options: Options, stack: int, bands: int) -> None:
        super().__init__()
        first, second, third = options.encoder
        self.stack = stack
        self.encoder = nn.ModuleList(
            [
                nn.GRU(bands * stack, first, batch_first=True, bidirectional=True),
                nn.GRU(2 * first, second, batch_first=True, bidirectional=True),
                nn.GRU(2 * second, third, batch_first=True),
            ]
        )
        self.start = nn.Linear(third, 2 * options.decoder)
        self.query = nn.Linear(options.decoder, options.decoder, bias=False)
        self.key = nn.Linear(third, options.decoder)
        self.energy = nn.Linear(options.decoder, 1, bias=False)
        self.decoder = nn.LSTMCell(third, options.decoder)
        self.head = nn.Sequential(
            nn.Linear(options.decoder, options.dense), nn.ReLU(), nn.Linear(options.dense, 1)
        )

    def forward(self, frames: Tensor) -> Tensor:
        steps = frames.shape[1] // self.stack
        encoded = frames[:, : steps * self.stack].reshape(len(frames), steps, -1)
        for layer in self.encoder:
            encoded = layer(encoded)[0]
        hidden, cell = self.start(encoded[:, -1]).tanh().chunk(2, dim=1)
        weights = self.energy(torch.tanh(self.key(encoded) + self.query(hidden)[:, None])).softmax(
            1
        )
        return self.head(self.decoder((weights * encoded).sum(1), (hidden, cell))[0])[:, 0]


def build(options: Options, frames: int, bands: int) -> nn.Module:
    return AttentionRnn(options, min(options.stack, frames), bands)
