"""A copy of a trained system for a colleague, with nothing in it about any one participant."""

import os
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from breathline import paths, plugins
from breathline.errors import InputError, note
from breathline.inference.checks import matching_files
from breathline.inference.folders import TASKS
from breathline.inference.model import Model, Trained, encoder_weights, has_weights
from breathline.options import STARTS, member_names
from breathline.plugins.code import own_digests
from breathline.training.saved import SavedModel, load_model, save_model

# Only what is listed leaves, so that a fact which a later release records stays behind.
_ABOUT = (
    *("corpus", "system", "fold", "folds", "split_seed", "audio", "code", "fingerprint"),
    *("data", "versions", "validation_score", "members", "train_minutes"),
    *("train_speaker_count", "validation_speaker_count"),
)
_PARTS = ("train", "validation")


def open_for_packing(folder: Path, own_files: Sequence[Path]) -> Model:
    model = Model.load(folder, from_config=True)
    if model.task in TASKS:
        return Model.load(folder, own_files, use_onnx=False)
    settings = model.folds[0].saved.settings
    if member_names(settings):
        raise InputError(f"{folder} combines {model.task} systems. Pack each of them.")
    name = settings.get("model")
    if not plugins.is_own_file(name) and hasattr(
        plugins.load("model", str(name)), "KEEPS_EXAMPLES"
    ):
        raise InputError(
            f"{folder} cannot be packed: a {name} consists of its training examples, which are "
            "participants' data."
        )
    return model


def write_pack(model: Model, own_files: Sequence[Path], pack: Path) -> list[Path]:
    """Returns the copies of the user's files."""
    # A model of 0.1 does not record its number of folds, and needs speakers' ids to make up for it.
    count = model.folds[0].saved.about.get("folds", len(model.folds)) if model.folds[1:] else 1
    for fold in model.folds:
        _copy_fold(fold, pack, pack, count)
    return _copy_code(model, own_files, pack)


def _copy_fold(fold: Trained, system: Path, pack: Path, count: int) -> None:
    stored = load_model(fold.saved.folder)  # `fold.saved` has its settings point at users' files
    target = system / (stored.folder.name if stored.folder.name.startswith("fold-") else "fold-0")
    save_model(_anonymous(stored, count, target))
    for name, member in zip(member_names(stored.settings), fold.members, strict=True):
        _copy_fold(member, pack / paths.MEMBERS / name, pack, count)
    for name, features in fold.features.items():
        copy = pack / paths.packed_weights(name)
        if fold.saved.settings["task"] in TASKS and has_weights(features) and not copy.exists():
            copy.parent.mkdir(exist_ok=True)
            shutil.copyfile(encoder_weights(fold.saved, name), copy)


def _anonymous(model: SavedModel, count: int, folder: Path) -> SavedModel:
    about = {key: model.about[key] for key in _ABOUT if key in model.about}
    ids = {part: model.about.get(f"{part}_speakers", ()) for part in _PARTS}
    about |= {f"{part}_speaker_count": len(own) for part, own in ids.items() if own}
    about["own_files"] = {_bare(k): v for k, v in model.about.get("own_files", {}).items()}
    about["folds"] = count
    speakers = {name for own in ids.values() for name in own}
    is_named = str(model.settings.get("target")).lower() in ("speaker", "recording")
    if is_named or (speakers and speakers <= set(_texts(model.facts))):
        raise InputError(
            f"{model.folder} cannot be packed: it has learnt to name its speakers, so it cannot "
            "do without their ids."
        )
    settings = model.settings | {
        key: _bare(model.settings[key])
        for key in ("model", "loss", *STARTS)
        if key in model.settings
    }
    features = {
        name: entry | {"extractor": _bare(entry["extractor"])}
        for name, entry in model.features.items()
    }
    return replace(model, about=about, settings=settings, features=features, folder=folder)


def _bare(name: Any) -> Any:
    """A path tells of somebody's computer, and only its last part is of use elsewhere."""
    return PureWindowsPath(name).name if isinstance(name, str) else name


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for part in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts(part)


def _copy_code(model: Model, own_files: Sequence[Path], pack: Path) -> list[Path]:
    """Each file that the model needs, with those that it imports, as they lie beside it."""
    parts = {
        part
        for fold in model.folds
        for one in fold.singles()
        for part in (
            ("model", one.saved.settings["model"]),
            *(("extractor", entry["extractor"]) for entry in one.features.values()),
        )
        if plugins.is_own_file(part[1])
    }
    copies = []
    for kind, name in sorted(parts):
        if len(found := matching_files(name, own_files)) != 1:
            raise InputError(
                f"{model.name} needs the {kind} in {name!r}. Name that file too, once."
            )
        (file,) = found
        for source in (path for path in own_digests(kind, str(file)) if path.is_file()):
            place = Path(os.path.relpath(source.resolve(), file.parent))
            if ".." in place.parts:
                raise InputError(
                    f"{file} needs {source}, which lies outside its folder. Move it there."
                )
            if (pack / place).exists() and (pack / place).read_bytes() != source.read_bytes():
                raise InputError(
                    f"Two files that {model.name} needs are named {place}. Rename one."
                )
            if source.suffix != ".py":
                note(f"{file.name} reads {place}, which is packed too. See that it names nobody.")
            (pack / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, pack / place)
        copies.append(pack / file.name)
    return copies
