"""Check an entry under `tables`, and choose its figures."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from breathline import plugins
from breathline.errors import InputError
from breathline.job_types import Entry
from breathline.planning.entries import (
    Config,
    core_keys,
    core_value,
    plugin_keys,
    plugin_name,
    require_known,
)
from breathline.planning.grids import with_members
from breathline.plugins.schema import checked

_OF_NO_KIND = ("kind", "train", "test", "systems", "baseline", "figures")
_SYSTEM_LISTS = ("systems", "figure_systems")


def table_entry(where: str, entry: Entry, config: Config) -> Entry:
    core, entry = core_keys("Table"), with_members(entry, _SYSTEM_LISTS, config.grids)
    table = checked(where, {k: v for k, v in entry.items() if k in _OF_NO_KIND}, core)
    require_known(f"{where}.systems", "system", table["systems"], config.systems)
    is_ready = all(config.systems[name].get("pretrained") for name in table["systems"])
    if table["systems"] and is_ready and table["test"] and not table["train"]:
        entry = entry | {"train": table["test"], "test": None}
        table |= {"train": table["test"], "test": None}
    by_task = table["train"] if isinstance(table["train"], dict) else {"": table["train"]}
    for corpora in by_task.values():
        require_known(f"{where}.train", "corpus", corpora, config.corpora)
    require_known(f"{where}.test", "corpus", table["test"] or [], config.corpora)
    if table["baseline"]:
        require_known(
            f"{where}.baseline", "system of this table", [table["baseline"]], table["systems"]
        )
    tasks = [config.systems[name]["task"] for name in table["systems"]]
    if "" not in by_task:
        require_known(f"{where}.train", "task", by_task, plugins.names("task"))
        if missing := [task for task in tasks if not by_task.get(task)]:
            raise InputError(f"Config, {where}.train: list a corpus under `{missing[0]}`.")
    if not table["kind"] and not tasks:
        checked(where, entry, core)
        raise InputError(f"Config, {where}: list at least one name under `systems`.")
    entry = entry | {"kind": table["kind"] or plugins.about("task", tasks[0]).constants["TABLE"]}
    kind = plugin_name(where, entry, "kind")
    table = checked(where, entry, core | plugin_keys("kind", kind))
    constants = plugins.about("kind", kind).constants
    for name, task in zip(table["systems"], tasks, strict=True):
        if task not in constants["TASKS"]:
            raise InputError(f"Config, {where}: a {kind} table cannot score {name}. Remove it.")
    for key in ("train", "systems") if constants["TASKS"] else ("test",):
        if not table[key]:
            raise InputError(f"Config, {where}: list at least one name under `{key}`.")
    own = constants.get("FIGURES", ())
    named = shared_key(table, "figure_systems") or ()
    require_known(f"{where}.figure_systems", "system of this table", named, table["systems"])
    is_grouped, shown = bool(groupings(table, where)), named or table["systems"]
    if table["figures"] is None:
        systems = list(_with_members(shown, config))
        figures = [name for name in own if _can_draw(name, systems, config)]
        if len({core_value(config.systems[n], "train_fraction", "model", 1) for n in shown}) > 1:
            figures.append("data_curve")
        table["figures"] = [*figures, "groups"] if is_grouped else figures
    require_known(f"{where}.figures", "figure", table["figures"], [*own, "data_curve", "groups"])
    return table


def shared_key(table: Entry, key: str) -> Any:
    """A key of every table. It has its default where the kind has a key of that name itself."""
    return core_value(table, key, "kind", core_keys("Table")[key]["default"])


def groupings(table: Entry, where: str = "") -> list[tuple[str, list[float]]]:
    """Each column under `by`, with its cut points."""
    given, found = shared_key(table, "by"), {}
    for item in given if isinstance(given, list) else [given]:
        for column, cuts in (item if isinstance(item, Mapping) else {item: None}).items():
            name, cuts = str(column).strip().lower(), list(cuts or ())
            if name in found or not name:
                raise InputError(
                    f"Config, {where}.by: {column!r} is empty or there twice. Remove it."
                )
            if cuts != sorted(set(cuts)):
                raise InputError(
                    f"Config, {where}.by.{column}: list the cut points from low to high."
                )
            found[name] = cuts
    return list(found.items())


def _with_members(names: Sequence[str], config: Config) -> Iterator[Entry]:
    """Each `best_of` stands for those that it may choose. A `fuse` has no network of its own."""
    for system in (config.systems[name] for name in names):
        if system.get("best_of"):
            yield from _with_members(system["best_of"], config)
        elif not system.get("fuse"):
            yield system


def _can_draw(figure: str, systems: Sequence[Entry], config: Config) -> bool:
    """False where the systems alone show that a figure would be empty."""

    def reading(extractor: str) -> list[Entry]:
        return [
            system
            for system in systems
            if any(config.features[name]["extractor"] == extractor for name in system["features"])
        ]

    match figure:
        case "learning_curves":
            return any("epochs" in system and not system.get("pretrained") for system in systems)
        case "first_layer":
            return any(s["model"] in ("raw_cnn", "cnn_lstm") for s in reading("waveform"))
        case "hilbert_spectrum":
            return bool(reading("hht"))
        case "filter_spectra":
            return any(system["model"] == "cdnn" for system in systems)
        case "by_layer":
            depths = {system["layers"] for system in systems if system.get("layers")}
            return len(depths) > 1 or any(system.get("layer") for system in systems)
    return True
