"""Hold the settings of a saved model, which may come from anyone, to the rules of the config."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from breathline import paths, plugins
from breathline.errors import InputError, InputWarning
from breathline.installation import require
from breathline.options import COMBINATIONS, Settings
from breathline.training.saved import SavedModel

TASKS = ("breathing", "cough")
_EXPORT = " Or run `breathline export` on it where torch is installed."
_NAMES = {"type": "array", "items": {"type": "string"}}


def check_model(model: SavedModel, files: Sequence[Path] = ()) -> None:
    """A setting may be absent: an older release did not have it, and its default applies.

    Where the model names a user's file, that name is replaced by the one of `files` that matches.
    """
    from breathline.planning.config import system_keys
    from breathline.plugins.inspection import inspected

    for part in ("about", "settings", "features", "facts"):
        _require_mapping(model, part, getattr(model, part))
    settings = model.settings
    if (task := settings.get("task")) not in TASKS:
        raise InputError(
            f"{model.folder} is a model for {task}. Name one for breathing or for cough."
        )
    if any(key in settings for key in COMBINATIONS):
        keys = inspected("keys", "Combination").keys | inspected("task", task).keys
        _check_keys(model, "settings", settings, keys)
        return
    if model.runner:  # the model's own code and keys are not used
        keys = inspected("keys", "System").keys | inspected("task", task).keys
    else:
        name = _plugin(model, "settings", settings, "model", files)
        try:
            keys = system_keys(task, name, inspected)
        except (ModuleNotFoundError, InputError) as error:
            if "torch" in str(error):
                require("torch", f"{model.folder} has no current ONNX form, so it", _EXPORT)
            raise
    _check_keys(model, "settings", settings, keys | {"features": _NAMES})
    for name in settings.get("features", ()):
        where = f"features.{name}"
        features = _require_mapping(model, where, model.features.get(name))
        keys = inspected("extractor", _plugin(model, where, features, "extractor", files)).keys
        _check_keys(model, where, features, keys)


def unusable(model: SavedModel, cause: str) -> InputError:
    return InputError(
        f"{model.folder / paths.MODEL} cannot be used: {cause} "
        "If it was edited or copied in part, get the folder again."
    )


def _require_mapping(model: SavedModel, where: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise unusable(model, f"`{where}` is missing or no mapping.")
    return value


def _plugin(
    model: SavedModel, where: str, entry: dict[str, Any], kind: str, files: Sequence[Path]
) -> str:
    if plugins.is_own_file(entry.get(kind)):
        entry[kind] = _named_file(model, kind, entry[kind], files)
    elif not plugins.exists(kind, entry.get(kind)):
        raise InputError(
            f"{model.folder / paths.MODEL}, {where}.{kind}: this breathline has no {kind} "
            f"{entry.get(kind)!r}. Use the breathline that trained it, or get the folder again."
        )
    return str(entry[kind])


def _named_file(model: SavedModel, kind: str, wanted: str, files: Sequence[Path]) -> str:
    """Only the file's name counts: its folder, like all in model.json, may be a stranger's."""
    from breathline.planning.code import own_digest

    matches = [str(file.resolve()) for file in files if file.name == PureWindowsPath(wanted).name]
    if len(set(matches)) != 1:
        raise InputError(
            f"{model.folder} needs the {kind} in {wanted!r}, and a model's folder may not run "
            "code by itself. If you have that file and trust it, name it too, once: "
            "`--model FOLDER --model FILE.py`."
        )
    plugins.allow(file := matches[0])
    trained = model.about.get("own_files")
    if isinstance(trained, dict) and trained.get(wanted) not in (None, own_digest(kind, file)):
        warnings.warn(
            f"{file}, or a file that it imports, has changed since the model was trained.",
            InputWarning,
            stacklevel=2,
        )
    return file


def _check_keys(model: SavedModel, where: str, entry: Settings, keys: Mapping[str, Any]) -> None:
    from breathline.planning.schema import refusal

    for key, value in entry.items():
        if key in keys and (cause := refusal(value, keys[key])):
            raise unusable(model, f"in `{where}.{key}`, {cause}")
