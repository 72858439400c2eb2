"""A system with `pretrained` or `init_from` takes its settings from the model that it names."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from breathline import paths, plugins
from breathline.errors import InputError, note
from breathline.inference.folders import STARTER, TASKS, TEACHER, find_folds, pretrained_folder
from breathline.io.stored import damaged, read_json
from breathline.job_types import Entry
from breathline.old_names import STARTER_FOLDERS
from breathline.options import STARTS, member_names

_IN_STUDY = re.compile(
    paths.model("([^/]+)", "([^/]+)", "K").replace("/fold-K", r"(?:/fold-(\d+))?")
)
_NOT_INHERITED = (
    *(*STARTS, "features", "augment", "seed", "shuffle_targets", "train_fraction"),
    *("mined", "mixed_precision", "keep_epoch"),
)
# A lab's few minutes need many small, gentle steps, whatever the earlier model's hours needed.
_ADAPTING = {"epochs": 10, "patience": 10}
_ADAPTING_AT_MOST = {"learning_rate": 0.001, "batch_size": 4, "scenes": 500}


@dataclass(frozen=True)
class Described:
    """What the config needs to know of a model."""

    settings: Entry
    features: dict[str, Entry]


def in_study(
    name: str, corpora: Mapping[str, Any], systems: Mapping[str, Any]
) -> tuple[str, str, int | None] | None:
    """The corpus, system and any one fold, if `name` is a folder that this config trains."""
    found = _IN_STUDY.fullmatch(Path(os.path.relpath(name)).as_posix())
    if not found or found[1] not in corpora or found[2] not in systems:
        return None
    return found[1], found[2], int(found[3]) if found[3] else None


def starters(
    named: Mapping[str, str] | None, corpora: Mapping[str, Any], systems: Mapping[str, Any]
) -> dict[str, tuple[str, str, int | None]]:
    """`in_study` of each task's folder in the config's `starter`."""
    for folders in [named] if named else STARTER_FOLDERS:
        found = {task: in_study(name, corpora, systems) for task, name in folders.items()}
        tasks = {name: "breathing" if name == TEACHER else name for name in found}
        wrong = [t for t, own in found.items() if not own or systems[own[1]]["task"] != tasks[t]]
        if not wrong:
            return {task: own for task, own in found.items() if own}
    if named:
        raise InputError(
            f"Config, starter.{wrong[0]}: name a {tasks[wrong[0]]} system that this config trains, "
            "as results/models/CORPUS/SYSTEM or one fold-K inside it."
        )
    raise InputError("`starter` needs its settings. Add --configfile configs/starter.yaml.")


def key_of(where: str, entry: Entry) -> str | None:
    """Which of the two keys the entry sets."""
    keys = [key for key in STARTS if entry.get(key) is not None]
    if len(keys) > 1:
        raise InputError(f"Config, {where}: give `pretrained` or `init_from`, not both.")
    if keys and not (isinstance(entry[keys[0]], str) and entry[keys[0]]):
        raise InputError(f"Config, {where}.{keys[0]}: write `starter`, or a model's folder.")
    return keys[0] if keys else None


def saved(where: str, entry: Entry, key: str) -> Described:
    if entry[key] == STARTER.name and not entry.get("task"):
        raise InputError(f"Config, {where}: say which starter, with `task: breathing` or `cough`.")
    try:
        found = find_folds(pretrained_folder(entry[key], str(entry.get("task"))))
        described = _described(found.folders[0] / paths.MODEL)
    except InputError as error:
        raise InputError(f"Config, {where}.{key}: {error}") from None
    for warning in found.warnings:
        note(f"Config, {where}.{key}: {warning}")
    return described


def _described(path: Path) -> Described:
    content = read_json(path)
    settings, features = content.get("settings"), content.get("features")
    if not (isinstance(settings, dict) and isinstance(features, dict) and "task" in settings):
        raise damaged(path, "it lacks its settings or features")
    names = [] if member_names(settings) else settings.get("features", [])
    if not isinstance(names, list) or not all(
        isinstance(features.get(str(n)), dict) for n in names
    ):
        raise damaged(path, "it lacks the settings of its features")
    return Described(settings, {name: features[name] for name in names})


def inherited(where: str, entry: Entry, key: str, model: Described) -> Entry:
    """The earlier model's settings that the entry starts from, features aside."""
    name, settings = entry[key], model.settings
    if member_names(settings):
        raise InputError(f"Config, {where}.{key}: {name} combines systems. Name one of them.")
    if entry.get("task", settings["task"]) != settings["task"]:
        raise InputError(f"Config, {where}: {name} is a model for {settings['task']}. Set `task`.")
    if "model" in entry and Path(str(entry["model"])).name != Path(str(settings.get("model"))).name:
        raise InputError(f"Config, {where}.model: {name} is a {settings.get('model')}. Remove it.")
    kept = {k: v for k, v in settings.items() if k not in _NOT_INHERITED}
    if key == "pretrained":
        if extra := sorted(set(entry) - {*STARTS, "task", "model", "features"}):
            raise InputError(
                f"Config, {where}.{extra[0]}: a `pretrained` model is used as it is. "
                "Remove this key, or train on from the model with `init_from`."
            )
        return kept
    if settings["task"] not in TASKS or "epochs" not in settings:
        raise InputError(
            f"Config, {where}.init_from: only a network for breathing or cough can be trained on, "
            f"and {name} is none. `pretrained` uses it as it is."
        )
    limited = {k: min(most, kept[k]) for k, most in _ADAPTING_AT_MOST.items() if k in kept}
    return kept | _ADAPTING | limited


def without_code(where: str, entry: Entry, kept: Entry, model: Described) -> Entry:
    """A model's folder may come from anyone, so only the config can name a file to be run."""
    files = {
        "model": [kept.get("model")],
        "features": [f.get("extractor") for f in model.features.values()],
    }
    for key, names in files.items():
        if (own := list(filter(plugins.is_own_file, names))) and key not in entry:
            raise InputError(
                f"Config, {where}: that model needs the code in {own[0]!r}, and a model's folder "
                f"may not run code by itself. If you have the file and trust it, set `{key}` too."
            )
    return {k: v for k, v in kept.items() if k != "loss" or not plugins.is_own_file(v)}
