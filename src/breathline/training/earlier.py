"""The earlier model that a system's `pretrained` or `init_from` names."""

from pathlib import Path

from breathline import paths, plugins
from breathline.errors import InputError
from breathline.options import Settings

KEYS = ("pretrained", "init_from")
STARTER = "starter"


def named(settings: Settings) -> str | None:
    return next((str(settings[key]) for key in KEYS if settings.get(key)), None)


def fold_folders(name: str, task: str) -> list[Path]:
    """The folds of the starter model, of a system's folder, or the one fold that `name` is."""
    folder = plugins.PACKAGE / STARTER / task if name == STARTER else Path(name).expanduser()
    folder = folder.parent if folder.name == paths.MODEL else folder
    files = list(folder.glob(paths.MODEL)) or list(folder.glob(f"fold-*/{paths.MODEL}"))
    if not files:
        raise InputError(
            f"There is no starter model for the task {task!r}, only for breathing and cough."
            if name == STARTER
            else f"{folder} holds no trained model. Write `starter`, or name a folder such as "
            f"results/models/CORPUS/SYSTEM, or one fold-K inside it. Paths start at {Path.cwd()}."
        )
    return sorted((file.parent for file in files), key=lambda fold: (len(fold.name), fold.name))


def fold_folder(settings: Settings, fold: int) -> Path:
    """Fold K takes the earlier model's fold K, and starts again at 0 where that has fewer."""
    folders = fold_folders(named(settings) or "", settings["task"])
    return folders[fold % len(folders)]
