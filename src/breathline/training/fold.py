"""What a task is given to train one fold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from breathline.features.cache import Item
from breathline.options import Settings
from breathline.training.saved import SavedModel


@dataclass(frozen=True)
class Fold:
    """It holds no test recording, so nothing fitted on it can have seen one."""

    settings: Settings
    train: Sequence[Item]
    validation: Sequence[Item]
    features: Mapping[str, Settings] = field(default_factory=dict)
    """The settings of each name in `settings["features"]`."""
    seed: int = 0
    checkpoints: Path | None = None
    """A folder for the state after each epoch. It is named after everything that shapes the fold,
    so a state found there is safe to go on from."""
    start: SavedModel | None = None
    """The model that `init_from` names, whose weights the network starts with."""
