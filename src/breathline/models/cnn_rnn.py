"""The six networks of Ilerialkan (2019), for Hilbert-Huang features or raw samples."""

from dataclasses import dataclass
from typing import Any

from pydantic import model_validator
from torch import nn

from breathline.models._conv_rnn import ConvRnn
from breathline.options import Literal

TASKS = ("breath_id",)
DEFAULTS = {
    "features": "hht",
    "batch_size": 64,
    "epochs": 500,
    "patience": 45,
    "schedule": "plateau",
}
EXTRACTORS = ("hht", "waveform")

_THREE_LAYERS = ((16, 96, 12), (32, 48, 6), (64, 24, 2))
_FOUR_LAYERS = ((8, 48, 12), (16, 36, 6), (32, 24, 2), (64, 24, 2))


@dataclass(frozen=True)
class Options:
    version: Literal[1, 2, 3, 4, 5, 6] = 6
    """They need inputs of at least 1152, 5436, 5436, 2316, 2316 and 848 steps."""
    old_version_3: bool = False
    """Version 3 with three convolutions and three GRUs, which is not the thesis's network."""

    @model_validator(mode="before")
    @classmethod
    def _as_saved(cls, settings: Any) -> Any:
        """A config fills in every key. Only a model saved before this key existed lacks it."""
        return {"old_version_3": True, **settings}


def build(options: Options, shape: tuple[int, int], classes: int) -> nn.Module:
    """`shape` is the input's (steps, width)."""
    units: tuple[int, ...]
    convolutions, cell, units, dropout = {
        1: (((8, 48, 48), (16, 24, 24)), nn.LSTM, (4 * classes, 2 * classes), 0.0),
        2: (_FOUR_LAYERS, nn.LSTM, (64, 32), 0.5),
        3: (_FOUR_LAYERS, nn.GRU, (64, 32), 0.5),
        4: (_THREE_LAYERS, nn.GRU, (64, 32), 0.5),
        5: (_THREE_LAYERS, nn.GRU, (64, 32), 0.2),
        6: (((32, 96, 16), (64, 48, 8)), nn.GRU, (64, 32), 0.0),
    }[options.version]
    if options.version == 3 and options.old_version_3:
        convolutions, units = _THREE_LAYERS, (64, 64, 32)
    return ConvRnn(shape, classes, convolutions, cell, units, dropout)
