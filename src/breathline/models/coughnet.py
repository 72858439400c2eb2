"""Our cough detector: fully convolutional, so that a recording passes through it once."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from breathline.options import Count, Fraction

TASKS = ("cough",)
DEFAULTS = {
    "features": "logmel64",
    "scenes": 8000,
    "threshold_beta": 0.5,
    "epochs": 8,
    "optimizer": "adamw",
    "learning_rate": 0.003,
    "weight_decay": 0.05,
    "schedule": "cosine",
}
EXTRACTORS = ("logmel",)

STRIDE = 4
"""Output `i` is centred on frame `STRIDE * i`."""
REACH = 72
"""It depends on no frame further from that one than this, with the usual `blocks`."""


@dataclass(frozen=True)
class Options:
    filters: Count = 16
    """Of the first convolution over time and frequency; the other three have twice as many."""
    channels: Count = 96
    """Of the dilated convolutions over time."""
    blocks: Count = 4
    """How many of those. Each doubles what the network hears: four reach 72 frames each way."""
    dropout: Fraction = 0.0
    """In training, this share of the inputs of the convolutions over time and of the last layer is
    hidden. So is a run of each stretch's bands, of about that share on average."""
    second_label: str | None = None
    """Learn the events with this label too, as a second output: `throat_clear`."""


def _plane(inputs: int, outputs: int, size: int, stride: tuple[int, int]) -> list[nn.Module]:
    convolution = nn.Conv2d(inputs, outputs, size, stride, size // 2, bias=False)
    return [convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True)]


def _line(inputs: int, outputs: int, size: int, dilation: int = 1) -> nn.Module:
    convolution = nn.Conv1d(inputs, outputs, size, 1, size // 2 * dilation, dilation, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm1d(outputs), nn.ReLU())


def _masked(frames: Tensor, share: float) -> Tensor:
    """Each stretch without a random run of bands, which is about `share` of them on average."""
    middle, width = torch.rand(2, len(frames), 1, 1, device=frames.device)
    places = torch.linspace(0, 1, frames.shape[2], device=frames.device)
    return frames * ((places - middle).abs() >= width * share)


class CoughNet(nn.Module):
    """(stretches, frames, bands) to (stretches, frames / STRIDE) logits.

    With a `second_label`, a last axis holds the logit of a cough and that of the other event.
    """

    def __init__(self, options: Options, bands: int) -> None:
        super().__init__()
        narrow, wide, channels = options.filters, 2 * options.filters, options.channels
        self.planes = nn.Sequential(
            *_plane(1, narrow, 5, (2, 2)),
            *_plane(narrow, wide, 3, (1, 2)),
            *_plane(wide, wide, 3, (2, 2)),
            *_plane(wide, wide, 3, (1, 1)),
            nn.MaxPool2d((1, 2), ceil_mode=True),
        )
        self.dropout = nn.Dropout(options.dropout)
        self.merge = _line(wide * -(-bands // 16), channels, 1)
        steps = [2**number for number in range(options.blocks)]
        self.blocks = nn.ModuleList(_line(channels, channels, 3, step) for step in steps)
        self.reach = REACH + STRIDE * (2**options.blocks - 2**Options.blocks)
        self.head = nn.Conv1d(channels, 2 if options.second_label else 1, 1)

    def forward(self, frames: Tensor) -> Tensor:
        if self.training and self.dropout.p:
            frames = _masked(frames, self.dropout.p)
        # With the filters last in memory, a CPU runs small convolutions much faster.
        image = frames[..., None].permute(0, 3, 1, 2)
        hidden = self.merge(self.dropout(self.planes(image).transpose(2, 3).flatten(1, 2)))
        for block in self.blocks:
            hidden = hidden + block(hidden)
        logits = self.head(self.dropout(hidden))
        return logits[:, 0] if self.head.out_channels == 1 else logits.transpose(1, 2)


def build(options: Options, frames: int, bands: int) -> nn.Module:
    return CoughNet(options, bands)
