"""Which folders are the folds of a saved model. Light enough for the Snakefile."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from breathline import paths, plugins
from breathline.errors import InputError
from breathline.io.stored import read_json

STARTER = plugins.PACKAGE / "starter"
TEACHER = "teacher"
TASKS = ("breathing", "cough")
"""Those whose models find events in any recording."""


@dataclass(frozen=True)
class Folds:
    folders: list[Path]
    """In the order of their numbers."""
    warnings: list[str]
    is_system: bool
    """False where one fold was named."""


def named_folder(name: Path | str) -> Path:
    """`teacher` is the one that ships, unless a folder here has that name."""
    folder = Path(name)
    return STARTER / TEACHER if str(name) == TEACHER and not folder.is_dir() else folder


def pretrained_folder(name: str, task: str) -> Path:
    """The folder that a config's `pretrained` or `init_from` names."""
    if name != STARTER.name:
        return named_folder(name).expanduser()
    if task not in TASKS:
        raise InputError(
            f"There is no starter model for the task {task!r}, only for breathing and cough."
        )
    return STARTER / task


def find_folds(folder: Path) -> Folds:
    """The fold that `folder` is, or those of the system in it.

    Training with fewer folds leaves the further ones of an earlier training behind. They are left
    out. Any other mix of trainings is refused, as it does not show which one is meant.
    """
    folder = folder.parent if folder.name == paths.MODEL else folder
    if (folder / paths.MODEL).is_file():
        return Folds([folder], [], is_system=False)
    found = sorted((file.parent for file in folder.glob(f"fold-*/{paths.MODEL}")), key=_number)
    if not found:
        raise InputError(
            f"{folder} holds no trained model. Name a folder such as "
            f"results/models/CORPUS/SYSTEM, or one fold-K inside it. Paths start at {Path.cwd()}."
        )
    saved = {fold: read_json(fold / paths.MODEL) for fold in found}
    first = saved[found[0]]
    count = _part(first, "about").get("folds")
    others = [fold for fold in found if not _is_same_training(saved[fold], first)]
    if isinstance(count, int):
        stale = [fold for fold in found[1:] if _number(fold)[0] >= count]
    else:  # a model of version 0.1, which does not say how many folds it has
        others += _repeating_a_test_set(saved)
        fitting = min(map(found.index, others), default=len(found))
        stale = found[fitting:] if fitting > 1 else []
    if mixed := [fold for fold in others if fold not in stale]:
        raise InputError(
            f"The folds in {folder} have different settings: {found[0].name} and {mixed[0].name} "
            "come from different trainings. Run the workflow for all folds, or name one fold."
        )
    kept, warnings = [fold for fold in found if fold not in stale], []
    if stale:
        warnings.append(
            f"{folder}: {_listed(stale)} left over from an earlier training, and not used."
        )
    if isinstance(count, int) and len(kept) < count and not folder.is_relative_to(STARTER):
        warnings.append(f"{folder} holds only {len(kept)} of the model's {count} folds.")
    if len({str(_part(saved[fold], "about").get("code")) for fold in kept}) > 1:
        warnings.append(
            f"The folds in {folder} were trained by different code. Run the workflow for all folds."
        )
    return Folds(kept, warnings, is_system=True)


def _number(fold: Path) -> tuple[float, str]:
    found = re.fullmatch(r"fold-([0-9]+)", fold.name)
    return int(found[1]) if found else float("inf"), fold.name


def _listed(folds: Sequence[Path]) -> str:
    return ", ".join(fold.name for fold in folds) + (" are" if len(folds) > 1 else " is")


def _part(content: Mapping[str, Any], name: str) -> dict[str, Any]:
    """A damaged one is reported when the fold is loaded."""
    part = content.get(name)
    return part if isinstance(part, dict) else {}


def _is_same_training(one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """By the keys that both have, since each release adds some."""

    def agree(a: Any, b: Any) -> bool:
        if isinstance(a, dict) and isinstance(b, dict):
            return all(agree(a[key], b[key]) for key in a.keys() & b.keys())
        return bool(a == b)

    def training(content: Mapping[str, Any]) -> dict[str, Any]:
        about = _part(content, "about")
        known = {key: about[key] for key in ("folds", "split_seed", "audio") if key in about}
        return known | {name: _part(content, name) for name in ("settings", "features")}

    return agree(training(one), training(other))


def _repeating_a_test_set(saved: Mapping[Path, Mapping[str, Any]]) -> list[Path]:
    """The folds that hold out a speaker whom an earlier one held out. One training has none."""
    heard = {
        fold: {
            str(speaker)
            for key in ("train_speakers", "validation_speakers")
            if isinstance(speakers := _part(content, "about").get(key), list)
            for speaker in speakers
        }
        for fold, content in saved.items()
    }
    everyone: set[str] = set().union(*heard.values())
    tested, repeating = set[str](), []
    for fold, speakers in heard.items():
        if tested - speakers:
            repeating.append(fold)
        tested |= everyone - speakers
    return repeating
