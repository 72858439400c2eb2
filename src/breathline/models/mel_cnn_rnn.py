"""`cnn_rnn` version 6 for spectra: the same filters and GRUs, over about the same spans of time."""

from dataclasses import dataclass

from torch import nn

from breathline.models._conv_rnn import ConvRnn
from breathline.options import Fraction

TASKS = ("breath_id",)
DEFAULTS = {
    "features": "breath_logmel",
    "batch_size": 64,
    "epochs": 500,
    "patience": 45,
    "schedule": "plateau",
}
EXTRACTORS = ("logmel", "spectrogram")


@dataclass(frozen=True)
class Options:
    dropout: Fraction = 0.0
    """Between the convolutions."""


def build(options: Options, shape: tuple[int, int], classes: int) -> nn.Module:
    # At 10 ms a frame, a GRU step sees 130 ms every 20; in version 6 it sees 141 ms every 21.
    return ConvRnn(shape, classes, ((32, 2, 1), (64, 12, 2)), nn.GRU, (64, 32), options.dropout)
