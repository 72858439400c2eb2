"""LeNet-5 on the log-Mel image of a snippet (Nallanthighal et al., 2022)."""

from dataclasses import dataclass

from torch import nn

from breathline.errors import InputError
from breathline.options import Count, Fraction, Positive

TASKS = ("cough",)
DEFAULTS = {"features": "logmel64", "batch_size": 32, "epochs": 30}
EXTRACTORS = ("logmel",)


@dataclass(frozen=True)
class Options:
    filters: tuple[Count, Count] = (6, 16)
    """Of the two 5 x 5 convolutions."""
    dense: tuple[Count, Count] = (120, 84)
    """Units of the two hidden layers."""
    dropout: Fraction = 0.3
    """Before the first hidden layer."""
    snippet_s: Positive = 1.0
    """What the network hears, centred on a burst's peak."""
    snippets: Count = 3000
    """Snippets in an epoch, a third of them coughs."""


def build(options: Options, frames: int, bands: int) -> nn.Module:
    """(snippets, frames, bands) to (snippets,) logits."""
    if min(frames, bands) < 16:
        raise InputError(
            f"lenet needs 16 frames and 16 bands, and has {frames} and {bands}. "
            "Raise `snippet_s`, or the `bands` of its features."
        )
    height, width = (((size - 4) // 2 - 4) // 2 for size in (frames, bands))
    (first, second), (wide, narrow) = options.filters, options.dense
    return nn.Sequential(
        nn.Unflatten(1, (1, frames)),
        *(nn.Conv2d(1, first, 5), nn.MaxPool2d(2), nn.ReLU()),
        *(nn.Conv2d(first, second, 5), nn.MaxPool2d(2), nn.ReLU()),
        *(nn.Flatten(), nn.Dropout(options.dropout)),
        *(nn.Linear(second * height * width, wide), nn.ReLU()),
        *(nn.Linear(wide, narrow), nn.ReLU()),
        *(nn.Linear(narrow, 1), nn.Flatten(0)),
    )
