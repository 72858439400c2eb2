"""Check which of an encoder's cached layers a system reads."""

from collections.abc import Mapping
from typing import Any

from breathline import plugins
from breathline.errors import InputError
from breathline.features.encoders.names import EXTRACTORS
from breathline.options import Settings


def check_layers(where: str, system: dict[str, Any], features: Mapping[str, Settings]) -> None:
    """Fills in `layer` where there is only one to read, and empties it where none is."""
    if "layer" not in system:
        return
    names = system["features"]
    is_weighted, is_tuned = system.get("weighted_layers"), system.get("fine_tune")
    if (is_weighted or is_tuned) and not (names and features[names[0]]["extractor"] in EXTRACTORS):
        key = "fine_tune" if is_tuned else "weighted_layers"
        raise InputError(f"Config, {where}.{key}: name an encoder first under `features`.")
    if is_tuned and (is_weighted or system["keep_pct"] < 100):
        raise InputError(
            f"Config, {where}.fine_tune: the tuned layers need all of the one layer below them. "
            "Remove `weighted_layers` and `keep_pct`."
        )
    read = [name for name in names[bool(is_weighted) :] if _has_layers(features[name])]
    if is_weighted and not read:
        system["layer"] = None
    for name in read:
        layers = features[name]["layers"]
        system["layer"] = system["layer"] or (layers[0] if len(layers) == 1 else None)
        if system["layer"] not in layers:
            raise InputError(f"Config, {where}.layer: set it to one of {layers}, as in {name}.")


def _has_layers(features: Settings) -> bool:
    """What a user's own extractor gives is for them to know."""
    return bool(features.get("layers")) and not plugins.is_own_file(features["extractor"])
