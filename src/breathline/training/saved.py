"""A trained fold on disk: JSON and safetensors, so that loading one runs no code."""

import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load, save

from breathline import paths
from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.io.atomic import atomic
from breathline.io.stored import FORMAT_VERSION, damaged, read_json, write_json
from breathline.training.runner import Runner


@dataclass(frozen=True, kw_only=True)
class Fitted:
    arrays: dict[str, Array] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    history: list[dict[str, Any]] = field(default_factory=list)
    """For each epoch: `epoch`, `train_loss`, `validation_loss`, `learning_rate`."""
    parameters: int = 0
    runner: Runner | None = None
    """Runs the network in place of torch. It is never saved."""


@dataclass(frozen=True, kw_only=True)
class SavedModel(Fitted):
    settings: dict[str, Any]
    features: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The settings of each name in `settings["features"]`."""
    about: dict[str, Any] = field(default_factory=dict)
    """Corpus, system, fold, speakers, `code` digest, `validation_score` and library versions."""
    folder: Path = Path()


_JSON_FIELDS = ("about", "settings", "features", "parameters", "history", "facts")


def save_model(model: SavedModel) -> None:
    """The weights go first: a folder with a model.json is complete."""
    arrays = {name: np.asarray(array, order="C") for name, array in model.arrays.items()}
    weights = save(arrays, {"format_version": str(FORMAT_VERSION)})
    with atomic(model.folder / paths.WEIGHTS) as partial:
        partial.write_bytes(weights)
    content = {name: getattr(model, name) for name in _JSON_FIELDS}
    write_json(model.folder / paths.MODEL, {**content, "weights_crc32": zlib.crc32(weights)})


def load_model(folder: Path | str) -> SavedModel:
    folder = Path(folder)
    path, weights_path = folder / paths.MODEL, folder / paths.WEIGHTS
    if not path.is_file():
        raise InputError(f"{folder} has no {paths.MODEL}. Name the folder of a trained fold.")
    content = read_json(path)
    if missing := [name for name in (*_JSON_FIELDS, "weights_crc32") if name not in content]:
        raise damaged(path, f"it lacks {', '.join(missing)}")
    try:
        weights = weights_path.read_bytes()
        if zlib.crc32(weights) != content["weights_crc32"]:
            raise damaged(weights_path, f"its checksum differs from that in {paths.MODEL}")
        arrays = load(weights)
    except (OSError, SafetensorError) as error:
        raise damaged(weights_path, error) from None
    return SavedModel(arrays=arrays, folder=folder, **{n: content[n] for n in _JSON_FIELDS})
