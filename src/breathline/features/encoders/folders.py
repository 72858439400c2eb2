"""The files of a Hugging Face model's folder."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from breathline.errors import InputError

CONFIG = "config.json"
PREPROCESSING = ("preprocessor_config.json", "processor_config.json")
_NESTED = ("feature_extractor", "audio_processor")
WEIGHTS = (
    *("model.safetensors", "model.safetensors.index.json"),
    *("pytorch_model.bin", "pytorch_model.bin.index.json"),
)

Find = Callable[[str], Path | None]
"""Gives the path of a model's file by its name, or None if the model has no such file."""


def in_folder(folder: Path) -> Find:
    return lambda name: folder / name if (folder / name).is_file() else None


def read_settings(file: Path) -> dict[str, Any]:
    try:
        content = json.loads(file.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"{file} cannot be read as JSON ({error}). Get it again.") from None
    if not isinstance(content, dict):
        raise InputError(f"{file} holds no settings. Get it again.")
    return content


def config_file(find: Find, where: object) -> Path:
    if (file := find(CONFIG)) is None:
        raise InputError(
            f"{where} has no {CONFIG}. Name a model as `save_pretrained` of transformers writes it."
        )
    return file


def preprocessing(find: Find) -> tuple[Path | None, dict[str, Any]]:
    """The file and its settings. As in transformers, those within a processor's come first."""
    own, processors = map(find, PREPROCESSING)
    settings = read_settings(processors) if processors else {}
    for key in _NESTED:
        if isinstance(settings.get(key), dict):
            return processors, settings[key]
    return own, read_settings(own) if own else {}


def weight_files(find: Find, where: object) -> list[Path]:
    """One file, or the shards that an index lists. safetensors go before PyTorch's format."""
    first = next(filter(None, map(find, WEIGHTS)), None)
    if first is None:
        raise InputError(
            f"{where} has neither {WEIGHTS[0]} nor {WEIGHTS[2]}, whole or in shards. "
            "Save the model again with `save_pretrained` of transformers."
        )
    if first.suffix != ".json":
        return [first]
    shards = read_settings(first).get("weight_map")
    if not isinstance(shards, dict) or not shards:
        raise InputError(f"{first} lists no shards under `weight_map`. Get it again.")
    files = []
    for name in sorted(set(map(str, shards.values()))):
        if Path(name).name != name or (file := find(name)) is None:
            raise InputError(f"{first} lists {name}, which is not beside it. Get the whole model.")
        files.append(file)
    return files


def files_read(folder: Path) -> list[Path]:
    """All that the features rest on."""
    find = in_folder(folder)
    settings = [config_file(find, folder), preprocessing(find)[0]]
    return [*filter(None, settings), *weight_files(find, folder)]
