"""Hold the settings of a saved model, which may come from anyone, to the rules of the config."""

from collections.abc import Mapping
from typing import Any

from breathline import paths, plugins
from breathline.errors import InputError
from breathline.options import COMBINATIONS, Settings
from breathline.planning.config import core_keys, plugin_keys, system_keys
from breathline.planning.schema import Schema, refusal, type_schema
from breathline.training.saved import SavedModel

TASKS = ("breathing", "cough")
_NAMES = type_schema(tuple[str, ...])


def check_model(model: SavedModel) -> None:
    """A setting may be absent: an older release did not have it, and its default applies."""
    for part in ("about", "settings", "features", "facts"):
        _require_mapping(model, part, getattr(model, part))
    settings = model.settings
    if (task := settings.get("task")) not in TASKS:
        raise InputError(
            f"{model.folder} is a model for {task}. Name one for breathing or for cough."
        )
    if any(key in settings for key in COMBINATIONS):
        keys = core_keys("Combination") | plugin_keys("task", task)
        _check_keys(model, "settings", settings, keys)
        return
    keys = system_keys(task, _plugin(model, "settings", settings, "model"))
    _check_keys(model, "settings", settings, keys | {"features": _NAMES})
    for name in settings.get("features", ()):
        where = f"features.{name}"
        features = _require_mapping(model, where, model.features.get(name))
        keys = plugin_keys("extractor", _plugin(model, where, features, "extractor"))
        _check_keys(model, where, features, keys)


def unusable(model: SavedModel, cause: str) -> InputError:
    return InputError(
        f"{model.folder / paths.MODEL} cannot be used: {cause} "
        "If it was edited or copied in part, get the folder again."
    )


def _require_mapping(model: SavedModel, where: str, value: Any) -> Settings:
    if not isinstance(value, dict):
        raise unusable(model, f"`{where}` is missing or no mapping.")
    return value


def _plugin(model: SavedModel, where: str, entry: Settings, kind: str) -> str:
    if not plugins.exists(kind, entry.get(kind)):
        raise InputError(
            f"{model.folder / paths.MODEL}, {where}.{kind}: this breathline has no {kind} "
            f"{entry.get(kind)!r}. Use the breathline that trained it, or get the folder again."
        )
    return str(entry[kind])


def _check_keys(model: SavedModel, where: str, entry: Settings, keys: Mapping[str, Schema]) -> None:
    for key, value in entry.items():
        if key in keys and (cause := refusal(value, keys[key])):
            raise unusable(model, f"in `{where}.{key}`, {cause}")
