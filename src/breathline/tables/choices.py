"""Which system stands behind a fold of a `best_of` system."""

from typing import Any

from breathline import paths
from breathline.io.stored import read_json


def saved_description(train: str, system: str, fold: int) -> dict[str, Any]:
    """A fold's model.json, without opening its weights."""
    return read_json(f"{paths.model(train, system, fold)}/{paths.MODEL}")


def chosen_system(train: str, system: str, fold: int) -> str:
    """The member that the fold chose, through any `best_of` within; else the system itself."""
    saved = saved_description(train, system, fold)
    if saved["settings"].get("best_of"):
        return chosen_system(train, saved["facts"]["chosen"], fold)
    return system
