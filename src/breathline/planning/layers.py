"""Lay config files over one another."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from breathline.errors import InputError
from breathline.io.files import read_text
from breathline.io.limits import MAX_CONFIG_BYTES

SECTIONS = ("corpora", "features", "augmentations", "systems", "tables")

# An entry that changes what it is starts afresh, since the old keys would not fit it.
_IDENTITY = (
    *("manifest", "layout", "simulate", "derive"),
    *("extractor", "model", "like", "fuse", "best_of", "kind"),
)
_BY_VALUE = ("layout", "extractor", "model", "like", "kind")
MAX_VALUES = 200_000


def shipped_files(workflow: Path) -> list[Path]:
    return [workflow / "config.yaml", *sorted(workflow.glob("configs/demo/*.yaml"))]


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
                config[key] = value
                continue
            if not isinstance(value, Mapping | None):
                raise InputError(f"Config, {key}: it must map names to their settings.")
            for name, entry in (value or {}).items():
                old = config[key].get(name, {})
                if entry is None:
                    config[key].pop(name, None)
                elif not isinstance(entry, Mapping):
                    raise InputError(f"Config, {key}.{name}: it must map keys to values.")
                else:
                    config[key][name] = _overlaid({} if _is_new(entry, old) else old, entry)
    return config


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
