"""Find and import the module that a config or a saved model names."""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from breathline.errors import InputError
from breathline.old_names import current_name
from breathline.plugins import own_files

PACKAGE = Path(__file__).parents[1]

# For each config key: the shared folder of its modules, and the name that makes one more than a
# helper. A study keeps its own in a folder of the same last name.
KINDS = {
    "layout": ("corpora.layouts", "rows"),
    "style": ("corpora.simulators", "write"),
    "recipe": ("corpora.recipes", "write"),
    "extractor": ("features.extractors", "extract"),
    "model": ("models", "TASKS"),
    "task": ("tasks", "train"),
    "kind": ("tables", "summarise"),
    "figure": ("report.figures", "draw"),
}
# The config keys that belong to no plug-in: the module and the name of each class.
KEYS = {
    **{n: ("planning.keys", n) for n in ("Top", "CorpusFiles", "System", "Combination", "Table")},
    "Corpus": ("corpora.settings", "Options"),
    "Augmentation": ("dsp.augment", "Options"),
    "Network": ("training.settings", "Options"),
}
OWN_KINDS = ("layout", "style", "recipe", "extractor", "model", "loss", "kind")
"""Those for which a config may name a user's file."""
_IN_SAVED_MODELS = ("extractor", "model", "loss")


@dataclass(frozen=True)
class NoOptions:
    """Stands in for the `Options` of a module that has no keys."""


@cache
def _registry(kind: str) -> dict[str, Path]:
    """The file of each name. One in the shared folder comes before a study's."""
    shared = KINDS[kind][0].replace(".", "/")
    found = {path.stem: path for path in PACKAGE.glob(f"{shared}/*.py")}
    found |= {path.parent.name: path for path in PACKAGE.glob(f"{shared}/*/__init__.py")}
    if kind == "task":
        of_studies = [(path.parent.name, path) for path in PACKAGE.glob("studies/*/task.py")]
    else:
        pattern = f"studies/*/{shared.rpartition('/')[2]}/*.py"
        of_studies = [(path.stem, path) for path in PACKAGE.glob(pattern)]
    for name, path in sorted(of_studies):
        found.setdefault(name, path)
    return {name: path for name, path in found.items() if name.isidentifier() and name[0] != "_"}


@cache
def source_path(module: str) -> Path | None:
    """The file of one of our modules or packages. A user's file may import it by an old name."""
    for name in (module, current_name(module)):
        base = PACKAGE.joinpath(*name.split(".")[1:])
        for path in (base.with_suffix(".py"), base / "__init__.py"):
            if path.is_file():
                return path
    return None


def path_of(kind: str, name: object) -> Path | None:
    """The file that a name stands for, if there is one. Nothing is imported."""
    if own_files.is_own_file(name):
        path = own_files.located(str(name))
        return path if kind in OWN_KINDS and path.is_file() else None
    return _registry(kind).get(name) if kind in KINDS and isinstance(name, str) else None


def exists(kind: str, name: object) -> bool:
    return path_of(kind, name) is not None


def candidates(kind: str) -> list[str]:
    """The names in a kind's folders, helpers included."""
    return sorted(_registry(kind))


def load(kind: str, name: str) -> ModuleType:
    """A saved model may come from anyone, so a file that it names must be allowed first."""
    if own_files.is_own_file(name) and kind in OWN_KINDS:
        module = own_files.load(name, needs_consent=kind in _IN_SAVED_MODELS)
    elif path := path_of(kind, name):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        module = import_module(".".join(parts).removesuffix(".__init__"))
    else:
        raise InputError(
            f"There is no {kind} {name!r}. Choose from: {', '.join(candidates(kind))}."
        )
    vars(module).setdefault("Options", NoOptions)
    return module


def is_network(model: str) -> bool:
    return hasattr(load("model", model), "build")
