"""The checked config, and the look-ups that the checks of all its sections share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from breathline import plugins
from breathline.errors import InputError
from breathline.job_types import Entry
from breathline.planning.grids import Grid
from breathline.plugins.finding import KINDS, OWN_KINDS
from breathline.plugins.schema import Schema, unknown

Entries = dict[str, Entry]


@dataclass(frozen=True)
class Config:
    corpora: Entries
    features: Entries
    augmentations: Entries
    systems: Entries
    tables: Entries
    device: str
    threads: int
    gpus: int
    gpu_partition: str | int | None
    gpu_model: str | None
    train_gpus: int
    warm_start: bool
    all: list[str]
    analyze: Entry | None
    pages: Entry
    no_audio: bool
    starter: dict[str, str] | None
    grids: dict[str, Grid] = field(default_factory=dict)
    seeds: dict[str, list[str]] = field(default_factory=dict)
    """For a system with `repeats`: the system of each seed. The first is itself."""
    originals: dict[str, str] = field(default_factory=dict)
    """For a system with the very settings of another: that other, which alone is trained."""

    def grid_keys(self, systems: Sequence[str]) -> list[str]:
        """The keys that vary in the grids of these systems, and of those that they choose among."""
        names = list(systems)
        for name in names:
            names += [n for n in self.systems[name].get("best_of", ()) if n not in names]
        used = [grid for grid in self.grids.values() if not set(grid.members).isdisjoint(names)]
        return list(dict.fromkeys(key for grid in used for key in grid.varying(self.systems)))


def core_keys(name: str) -> dict[str, Schema]:
    return plugins.about("keys", name).keys


def plugin_keys(kind: str, name: str) -> dict[str, Schema]:
    return plugins.about(kind, name).keys


def require_known(where: str, what: str, names: Any, known: Any) -> None:
    for name in names:
        if not isinstance(name, str) or name not in known:
            raise unknown(where, what, name, known)


def plugin_name(where: str, entry: Any, kind: str) -> str:
    """The module that `entry[kind]` names."""
    if not isinstance(entry, Mapping) or kind not in entry:
        choices = ", ".join(plugins.names(kind))
        for key in entry if isinstance(entry, Mapping) else ():
            if f"{kind!r}?" in str(error := unknown(where, "key", key, [kind])):
                raise error
        raise InputError(f"Config, {where}: `{kind}` is missing. Set it to one of: {choices}.")
    name = entry[kind]
    is_own = kind in OWN_KINDS and plugins.is_own_file(name)
    if is_own and not plugins.exists(kind, name):
        raise InputError(
            f"Config, {where}.{kind}: there is no file {name}. Its path starts at {Path.cwd()}."
        )
    try:
        defines = plugins.about(kind, name).defines if plugins.exists(kind, name) else []
    except InputError as error:
        raise InputError(f"Config, {where}.{kind}: {error}") from None
    if not is_own and KINDS[kind][1] not in defines:
        if kind in OWN_KINDS and plugins.exists(kind, f"{name}.py"):
            raise InputError(f"Config, {where}.{kind}: for your own file, write {name}.py.")
        raise unknown(f"{where}.{kind}", kind, name, plugins.names(kind))
    return str(name)


def core_value(entry: Entry, key: str, kind: str, default: Any) -> Any:
    """The entry's `key`, unless its model or its kind of table has a key of that name itself."""
    is_taken = kind in entry and key in plugin_keys(kind, entry[kind])
    return default if is_taken else entry.get(key, default)
