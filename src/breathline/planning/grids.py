"""A system with `grid` stands for one system for each combination of the grid's values."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import PurePath
from typing import Any

from breathline.errors import InputError
from breathline.job_types import Entry
from breathline.options import COMBINATIONS
from breathline.planning.layers import changed
from breathline.plugins.schema import from_text
from breathline.seeds import digest

Axis = dict[str, Entry]
"""For each value: the word that stands for it in names, and the keys that it sets."""

MOST_SYSTEMS = 10_000
_LONGEST_NAME = 64


@dataclass(frozen=True)
class Grid:
    members: list[str]
    keys: list[str]
    """Those that its values set."""

    def varying(self, systems: Mapping[str, Entry]) -> list[str]:
        members = [systems[name] for name in self.members]
        keys = [key for key in self.keys if key not in ("like", *COMBINATIONS)]
        if "like" in self.keys:  # which may change any key
            keys += [key for key in members[0] if all(key in member for member in members)]
        return [key for key in keys if any(m.get(key) != members[0].get(key) for m in members)]


def expanded(declared: Mapping[str, Entry | None]) -> tuple[dict[str, Entry], dict[str, Grid]]:
    """The systems with each grid replaced by its members, and the grids.

    An entry with a member's name changes that member, or removes it if it is null.
    """
    systems: dict[str, Entry] = {}
    grids: dict[str, Grid] = {}
    for name, entry in declared.items():
        if entry is None or not (entry := _with_inherited_grid(name, declared)).get("grid"):
            continue
        members, keys = _members(name, entry)
        for member in members:
            if member in systems or member == name or (declared.get(member) or {}).get("grid"):
                raise InputError(
                    f"Config, systems.{name}: the name {member!r} is taken by another grid or by "
                    "one of its systems. Set `grid_names`."
                )
        systems |= members
        grids[name] = Grid([m for m in members if declared.get(m, {}) is not None], keys)
    for name, entry in declared.items():
        if entry is None:
            systems.pop(name, None)
        elif name not in grids:
            entry = _with_inherited_grid(name, declared)
            own = {key: value for key, value in entry.items() if key not in ("grid", "grid_names")}
            systems[name] = changed(systems.get(name, {}), own)
    return systems, grids


def with_members(entry: Entry, keys: Iterable[str], grids: Mapping[str, Grid]) -> Entry:
    """The entry with each grid's name, under these keys, replaced by its members."""
    entry = dict(entry)
    for key in keys:
        names = [entry[key]] if isinstance(entry.get(key), str) else entry.get(key)
        if isinstance(names, list) and all(isinstance(name, str) for name in names):
            entry[key] = [m for n in names for m in (grids[n].members if n in grids else [n])]
    return entry


def _with_inherited_grid(
    name: str, declared: Mapping[str, Entry | None], within: tuple[str, ...] = ()
) -> Entry:
    """A system that is `like` a grid is that grid too, less the keys that it sets itself."""
    entry = dict(declared[name] or {})
    parent = entry.get("like")
    if not isinstance(parent, str) or not declared.get(parent) or parent in (*within, name):
        return entry
    inherited = _with_inherited_grid(parent, declared, (*within, name))
    if not isinstance(grid := inherited.get("grid"), Mapping):
        return entry
    del entry["like"]
    grid = {key: values for key, values in grid.items() if key not in entry}
    return inherited | {"grid": grid, "grid_names": None} | entry


def _members(name: str, entry: Entry) -> tuple[dict[str, Entry], list[str]]:
    where, shared = f"Config, systems.{name}.grid", dict(entry)
    grid, pattern = shared.pop("grid"), shared.pop("grid_names", None)
    if not isinstance(grid, Mapping):
        raise InputError(f"{where}: it must map keys to lists of values: `{{hidden: [8, 16]}}`.")
    axes = {
        str(k): _axis(f"{where}.{k}", k, values) for k, values in grid.items() if values is not None
    }
    if math.prod(map(len, axes.values())) > MOST_SYSTEMS:
        raise InputError(f"{where}: it makes over {MOST_SYSTEMS} systems. Remove some values.")
    members: dict[str, Entry] = {}
    for combination in product(*axes.values()):
        words = dict(zip(axes, combination, strict=True))
        member = dict(shared)
        for key, word in words.items():
            member |= axes[key][word]
        for key in ("like", *COMBINATIONS):
            if key in member:
                member[key] = _filled(member[key], words)
        member_name = _filled(str(pattern), words) if pattern else default_name(name, words)
        if member_name in members or "{" in member_name:
            raise InputError(
                f"{where}_names: it must hold each of {', '.join(f'{{{key}}}' for key in axes)}, "
                "and nothing else in braces, so that every system gets a name of its own."
            )
        members[member_name] = member
    keys = [key for axis in axes.values() for changes in axis.values() for key in changes]
    return members, list(dict.fromkeys(keys))


def _axis(where: str, key: str, values: Any) -> Axis:
    if not isinstance(values, list | Mapping) or not values:
        raise InputError(f"{where}: it must be a list of one or more values, as in `[8, 16]`.")
    pairs = values.items() if isinstance(values, Mapping) else [(_word(v), v) for v in values]
    axis = {str(word): dict(v) if isinstance(v, Mapping) else {key: v} for word, v in pairs}
    if len({word.lower() for word in axis}) < len(values):
        raise InputError(
            f"{where}: two values are the same, or would give the same name. Remove one, or name "
            "them: `{small: 8, large: 16}`."
        )
    return axis


def _word(value: Any) -> str:
    """The same however a value is spelt: `1e-3` and `0.001` are both `0p001`."""
    value = from_text(value) if isinstance(value, str) else value
    match value:
        case None | bool():
            return "null" if value is None else str(value).lower()
        case int() | float():
            return f"{value:.12g}".replace(".", "p").replace("+", "").replace("-", "m")
        case list():
            return "-".join(map(_word, value)) or "none"
        case Mapping():
            return "_".join(f"{key}-{_word(part)}" for key, part in sorted(value.items()))
    text = PurePath(value).stem if str(value).endswith(".py") else str(value)
    return re.sub(r"[^A-Za-z0-9_-]+", "-", text).strip("-") or digest(text)[:6]


def default_name(grid: str, words: Mapping[str, str]) -> str:
    """Keys in alphabetical order, so that neither a new value nor a new order renames a system."""
    name = "_".join([str(grid), *(f"{key}-{words[key]}" for key in sorted(words))])
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 9]}-{digest(name)[:8]}"


def _filled(names: Any, words: Mapping[str, str]) -> Any:
    if isinstance(names, list):
        return [_filled(name, words) for name in names]
    if not isinstance(names, str):
        return names
    return re.sub(r"\{(\w+)\}", lambda found: words.get(found[1], found[0]), names)
