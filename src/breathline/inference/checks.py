"""Hold the settings of a saved model, which may come from anyone, to the rules of the config."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from breathline import paths, plugins
from breathline.corpora.settings import AudioSettings
from breathline.errors import InputError
from breathline.inference.folders import TASKS
from breathline.installation import require
from breathline.io.limits import MAX_RATE_HZ
from breathline.options import COMBINATIONS, Settings
from breathline.plugins.code import is_unchanged, own_digest
from breathline.plugins.descriptions import Describe, system_keys
from breathline.plugins.own_files import allow_version
from breathline.training.saved import SavedModel

_EXPORT = " Or run `breathline export` on it where torch is installed."
_NAMES = {"type": "array", "items": {"type": "string"}}


def check_model(
    model: SavedModel, files: Sequence[Path] = (), describe: Describe | None = None
) -> list[str]:
    """Returns warnings. A setting may be absent: an older release did not have it.

    Where the model names a user's file, that name is replaced by the one of `files` that matches.
    """
    from breathline.plugins.inspection import inspected  # with pydantic

    describe = describe or inspected
    for part in ("about", "settings", "features", "facts"):
        _require_mapping(model, part, getattr(model, part))
    audio_settings(model)
    settings, parts = model.settings, _Parts(model, files)
    if (task := settings.get("task")) not in TASKS:
        raise InputError(
            f"{model.folder} is a model for {task}. Name one for breathing or for cough."
        )
    if any(key in settings for key in COMBINATIONS):
        keys = describe("keys", "Combination").keys | describe("task", task).keys
        _check_keys(model, "settings", settings, keys)
        return []
    if model.runner:  # the model's own code and keys are not used
        keys = describe("keys", "System").keys | describe("task", task).keys
    else:
        try:
            keys = system_keys(task, parts.named("settings", settings, "model"), describe)
        except (ModuleNotFoundError, InputError) as error:
            if "torch" in str(error):
                require("torch", f"{model.folder} has no current ONNX form, so it", _EXPORT)
            raise
    _check_keys(model, "settings", settings, keys | {"features": _NAMES})
    for name in settings.get("features", ()):
        where = f"features.{name}"
        features = _require_mapping(model, where, model.features.get(name))
        keys = describe("extractor", parts.named(where, features, "extractor")).keys
        _check_keys(model, where, features, keys)
    return parts.warnings


def audio_settings(model: SavedModel) -> AudioSettings | None:
    """None for a model of version 0.1, which does not record them."""
    match model.about.get("audio"):
        case None:
            return None
        case {"rate_hz": int() | float() as rate, "highpass_hz": int() | float() as cutoff} if (
            0 <= 2 * cutoff < rate <= MAX_RATE_HZ
        ):
            return AudioSettings(rate, cutoff)
    raise unusable(model, "`about.audio` needs a `rate_hz`, and a `highpass_hz` below half of it.")


def matching_files(wanted: object, files: Sequence[Path]) -> set[Path]:
    """Only the file's name counts: its folder, like all in model.json, may be a stranger's."""
    name = PureWindowsPath(str(wanted)).name if plugins.is_own_file(wanted) else None
    return {file.resolve() for file in files if file.name == name}


def is_as_trained(model: SavedModel, kind: str, wanted: str, file: Path) -> bool:
    """Whether `file`, and what it imports, is the code that model.json calls `wanted`."""
    trained = model.about.get("own_files")
    recorded = trained.get(wanted) if isinstance(trained, dict) else None
    return recorded is None or is_unchanged(kind, str(file), recorded)


def unusable(model: SavedModel, cause: str) -> InputError:
    return InputError(
        f"{model.folder / paths.MODEL} cannot be used: {cause} "
        "If it was edited or copied in part, get the folder again."
    )


def _require_mapping(model: SavedModel, where: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise unusable(model, f"`{where}` is missing or no mapping.")
    return value


@dataclass(frozen=True)
class _Parts:
    """Finds the plug-ins that a model names."""

    model: SavedModel
    files: Sequence[Path]
    warnings: list[str] = field(default_factory=list)

    def named(self, where: str, entry: dict[str, Any], kind: str) -> str:
        if plugins.is_own_file(entry.get(kind)):
            entry[kind] = str(self._own_file(kind, entry[kind]))
        elif not plugins.exists(kind, entry.get(kind)):
            raise InputError(
                f"{self.model.folder / paths.MODEL}, {where}.{kind}: this breathline has no {kind} "
                f"{entry.get(kind)!r}. Use the breathline that trained it, or get the folder again."
            )
        return str(entry[kind])

    def _own_file(self, kind: str, wanted: str) -> Path:
        if len(matches := matching_files(wanted, self.files)) != 1:
            raise InputError(
                f"{self.model.folder} needs the {kind} in {wanted!r}, and a model's folder may not "
                "run code by itself. If you have that file and trust it, name it too, once: "
                "`--model FOLDER --model FILE.py`."
            )
        (file,) = matches
        if not file.is_file():
            raise InputError(f"There is no file {file}. Correct the path.")
        allow_version(file, own_digest(kind, str(file)))
        if not is_as_trained(self.model, kind, wanted, file):
            self.warnings.append(
                f"{file.name}, or a file that it imports, has changed since the model was trained."
            )
        return file


def _check_keys(model: SavedModel, where: str, entry: Settings, keys: Mapping[str, Any]) -> None:
    from breathline.plugins.schema import refusal

    for key, value in entry.items():
        if key in keys and (cause := refusal(value, keys[key])):
            raise unusable(model, f"in `{where}.{key}`, {cause}")
