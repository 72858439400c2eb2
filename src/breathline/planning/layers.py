"""Lay config files over one another."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from breathline.errors import InputError, note
from breathline.io.files import read_text
from breathline.io.limits import MAX_CONFIG_BYTES

SECTIONS = ("corpora", "features", "augmentations", "systems", "tables")

# An entry that changes what it is starts afresh, since the old keys would not fit it.
_IDENTITY = (
    *("manifest", "layout", "simulate", "derive"),
    *("extractor", "model", "like", "fuse", "best_of", "kind"),
)
_BY_VALUE = ("manifest", "layout", "extractor", "model", "like", "kind")
MAX_VALUES = 200_000


def shipped_files(workflow: Path) -> list[Path]:
    return [workflow / "config.yaml", *sorted(workflow.glob("configs/demo/*.yaml"))]


def study_layers(workflow: Path, *overlays: Mapping[str, Any]) -> dict[str, Any]:
    """The shipped demo config, then the working directory's config.yaml, then the overlays."""
    files, own = shipped_files(workflow), Path("config.yaml")
    if own.is_file() and not own.samefile(files[0]):
        files.append(own)
    return merged([*map(read_layer, files), *overlays])


def read_layer(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_CONFIG_BYTES)
    try:
        layer = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or {}
    except yaml.YAMLError as error:
        raise InputError(f"{path} cannot be read as YAML. Mend it: {error}") from None
    if not isinstance(layer, dict):
        raise InputError(f"{path} must hold keys such as `corpora:` and `tables:`.")
    return layer


def _require_small(layer: Mapping[str, Any]) -> None:
    """YAML aliases let a few lines stand for billions of values, or for a loop."""
    waiting: list[Any] = [layer]
    count = 0
    while waiting:
        value = waiting.pop()
        inner = value.values() if isinstance(value, Mapping) else value
        if isinstance(value, Mapping | list):
            waiting.extend(inner)
            count += len(value)
        if count > MAX_VALUES:
            raise InputError(f"The config holds over {MAX_VALUES} values. Remove its YAML aliases.")


def merged(layers: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Later layers win key by key. An entry set to null is removed."""
    config: dict[str, Any] = {section: {} for section in SECTIONS}
    for layer in layers:
        _require_small(layer)
        for key, value in layer.items():
            if key not in SECTIONS:
                config = _overlaid(config, {key: value})
                continue
            if not isinstance(value, Mapping | None):
                raise InputError(f"Config, {key}: it must map names to their settings.")
            for name, entry in (value or {}).items():
                old = config[key].get(name) or {}
                if entry is None and key == "systems":  # kept, as it may name a member of a grid
                    config[key][name] = None
                elif entry is None:
                    config[key].pop(name, None)
                elif not isinstance(entry, Mapping):
                    raise InputError(f"Config, {key}.{name}: it must map keys to values.")
                else:
                    config[key][name] = changed(old, entry)
                    _warn_of_dropped_keys(f"{key}.{name}", old, config[key][name])
    return config


def from_command_line(value: Any) -> Any:
    """Snakemake's `--config` gives a nested null as text. The schemas restore the other types."""
    if isinstance(value, Mapping):
        return {key: from_command_line(part) for key, part in value.items()}
    if isinstance(value, list):
        return [from_command_line(part) for part in value]
    return None if value in ("null", "~") else value


def changed(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """One entry laid over another."""
    entry = _overlaid({} if _is_new(new, old) else old, new)
    if isinstance(grid := entry.get("grid"), Mapping):
        # A key's values are replaced whole, and a key that is now given one value stops varying.
        kept = {key: values for key, values in grid.items() if key not in new}
        entry["grid"] = kept | dict(new.get("grid", {}))
    return entry


def _warn_of_dropped_keys(where: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
    """Whoever only moved a manifest should not lose its `belt_sign` in silence."""
    if "manifest" in old and "manifest" in new and (dropped := [k for k in old if k not in new]):
        note(
            f"Config, {where}: an overlay names another manifest, so the earlier "
            f"{', '.join(dropped)} no longer apply. Repeat there what still holds."
        )


def _is_new(entry: Mapping[str, Any], old: Mapping[str, Any]) -> bool:
    return any(
        key not in old or (key in _BY_VALUE and entry[key] != old[key])
        for key in _IDENTITY
        if key in entry
    )


def _overlaid(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(old)
    for key, value in new.items():
        both = isinstance(value, Mapping) and isinstance(old.get(key), Mapping)
        result[key] = _overlaid(old[key], value) if both else value
    return result
