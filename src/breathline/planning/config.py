"""Check a merged config and fill in its defaults."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from breathline import paths, plugins
from breathline.errors import InputError, note
from breathline.job_types import Entry
from breathline.old_names import STARTER_FEATURES
from breathline.options import COMBINATIONS, STARTS, member_names
from breathline.planning import pretrained
from breathline.planning.encoder_layers import check_layers
from breathline.planning.entries import (
    Config,
    Entries,
    core_keys,
    plugin_keys,
    plugin_name,
    require_known,
)
from breathline.planning.grids import expanded, with_members
from breathline.planning.labelling import check_labelling
from breathline.planning.layers import SECTIONS
from breathline.planning.repeats import add_repeats, find_originals
from breathline.planning.table_entries import table_entry
from breathline.plugins.descriptions import system_keys
from breathline.plugins.schema import Schema, checked, unknown
from breathline.seeds import digest

SOURCES = ("manifest", "layout", "simulate", "derive")
_RULES = (
    *("all", "default", "generate", "prepare", "qc", "weights", "features", "train", "predict"),
    *("combine", "fuse", "score", "table", "figure", "starter", "starter_fold"),
    *("measure_shard", "table_of_breaths", "copy_fold", "methods_text", "table_pages"),
)
_RESERVED = {"corpora": (paths.NONE,), "augmentations": (paths.CLEAN,), "tables": _RULES}
_TEXT: Schema = {"type": "string"}


def resolve(raw: Mapping[str, Any]) -> Config:
    _describe_own_models(raw["systems"])
    mappings = {section: {"type": "object"} for section in SECTIONS}
    raw = {**raw, "analyze": _analyze(raw)}
    top = checked("", raw | {"pages": _pages(raw)}, core_keys("Top") | mappings)
    if top["no_audio"] and top["analyze"]:
        top["analyze"]["audio"] = False
    systems, grids = expanded(raw["systems"])
    raw = {**raw, "systems": systems}
    for section in SECTIONS:
        for name in raw[section]:
            if not isinstance(name, str) or not re.fullmatch(paths.NAME, name):
                raise InputError(
                    f"Config, {section}: {name!r} cannot be a name, as names become folders. Use "
                    "letters, digits, `_` and `-`, and quote a name that looks like a number."
                )
            if name in _RESERVED.get(section, ()):
                raise InputError(f"Config, {section}: the name {name!r} is reserved. Use another.")
    machine = {key: top[key] for key in core_keys("Top") if key != "all"}
    config = Config({}, {}, {}, {}, {}, **machine, all=[], grids=grids)
    for name in raw["corpora"]:
        config.corpora[name] = _corpus(name, raw["corpora"])
    for name, entry in raw["features"].items():
        config.features[name] = _features(f"features.{name}", entry)
    for name, entry in raw["augmentations"].items():
        keys = core_keys("Augmentation")
        config.augmentations[name] = checked(f"augmentations.{name}", entry, keys)
    for name in raw["systems"]:
        _add_system(name, raw["systems"], config, ())
    add_repeats(config)
    find_originals(config, raw["systems"])
    check_labelling(config.corpora, config.systems)
    for name, entry in raw["tables"].items():
        config.tables[name] = table_entry(f"tables.{name}", entry, config)
    config.all.extend(config.tables if top["all"] is None else top["all"])
    require_known("all", "table", config.all, config.tables)
    return config


def _describe_own_models(systems: Mapping[str, Entry | None]) -> None:
    """First of all: after an edit, the rest of planning then overlaps with the imports of a job."""
    for entry in filter(None, systems.values()):
        if plugins.is_own_file(name := entry.get("model")) and plugins.exists("model", name):
            with suppress(InputError):  # it is reported with its place in the config
                plugins.about("model", str(name))


def _pages(raw: Mapping[str, Any]) -> Entry:
    entry = raw.get("pages") or {}
    if not isinstance(entry, Mapping):
        raise InputError("Config, pages: write it as {worst: 5, recordings: [NAME]}.")
    if isinstance(named := entry.get("recordings"), str):
        entry = {**entry, "recordings": [named]}
    return checked("pages", entry, core_keys("Top")["pages"]["anyOf"][0]["properties"])


def _analyze(raw: Mapping[str, Any]) -> Entry | None:
    if (entry := raw.get("analyze")) is None:
        return None
    keys = core_keys("Top")["analyze"]["anyOf"][0]["properties"]
    entry = checked("analyze", entry, keys) if isinstance(entry, Mapping) else {}
    if not entry.get("manifest"):
        raise InputError("Config, analyze: name the recordings, as in {manifest: calls.csv}.")
    if taken := {"analyze", "analyze_shard"} & set(raw["tables"]):
        raise InputError(f"Config, tables: `analyze` needs the name {min(taken)!r}. Use another.")
    return entry


def _corpus(name: str, corpora: Entries, within: tuple[str, ...] = ()) -> Entry:
    where, entry = f"corpora.{name}", corpora[name]
    keys = core_keys("Corpus") | core_keys("CorpusFiles")
    keys |= {"simulate": {"type": "object"}, "derive": {"type": "object"}}
    corpus = checked(where, entry, keys)
    corpus = {k: v for k, v in corpus.items() if k not in (*SOURCES, "path") or entry.get(k)}
    if sum(key in corpus for key in SOURCES) != 1:
        raise InputError(f"Config, {where}: give exactly one of {', '.join(SOURCES)}.")
    if ("layout" in corpus) != ("path" in corpus):
        raise InputError(f"Config, {where}: `layout` and `path` go together. Give both or neither.")
    if "layout" in corpus:
        plugin_name(where, corpus, "layout")
    if "simulate" in corpus:
        style = plugin_name(f"{where}.simulate", corpus["simulate"], "style")
        keys = plugin_keys("style", style) | {"style": _TEXT}
        corpus["simulate"] = checked(f"{where}.simulate", corpus["simulate"], keys)
    if "derive" in corpus:
        corpus["derive"] = _derivation(f"{where}.derive", corpus["derive"])
        require_known(f"{where}.derive.from", "corpus", corpus["derive"]["from"].values(), corpora)
        for source in corpus["derive"]["from"].values():
            if source in (*within, name):
                raise InputError(f"Config, {where}: it is derived from itself. Break the loop.")
            _corpus(source, corpora, (*within, name))
    return corpus


def _derivation(where: str, entry: Entry) -> Entry:
    recipe = plugin_name(where, entry, "recipe")
    roles = {"type": "object", "additionalProperties": _TEXT, "default": {}}
    derive = checked(where, entry, plugin_keys("recipe", recipe) | {"recipe": _TEXT, "from": roles})
    constants = plugins.about("recipe", recipe).constants
    needed = constants.get("ROLES", ())
    require_known(
        f"{where}.from", "role", derive["from"], [*needed, *constants.get("OPTIONAL_ROLES", ())]
    )
    if missing := [role for role in needed if role not in derive["from"]]:
        raise InputError(f"Config, {where}.from: name a corpus for {', '.join(missing)}.")
    return derive


def _features(where: str, entry: Entry) -> Entry:
    keys = plugin_keys("extractor", plugin_name(where, entry, "extractor"))
    return checked(where, entry, keys | {"extractor": _TEXT})


def _inherited(name: str, systems: Entries, within: tuple[str, ...] = ()) -> Entry:
    entry = dict(systems[name])
    if "like" not in entry:
        return entry
    parent = entry.pop("like")
    require_known(f"systems.{name}.like", "system", [parent], systems)
    if parent in (*within, name):
        raise InputError(f"Config, systems.{name}: it is `like` itself. Break the loop.")
    return _inherited(parent, systems, (*within, name)) | entry


def _add_system(name: str, systems: Entries, config: Config, within: tuple[str, ...]) -> Entry:
    where = f"systems.{name}"
    if name in within:
        raise InputError(f"Config, {where}: it is a member of itself. Break the loop.")
    if name in config.systems:
        return config.systems[name]
    entry = _inherited(name, systems)
    if not any(key in entry for key in COMBINATIONS):
        if key := pretrained.key_of(where, entry):
            if own_study := pretrained.in_study(entry[key], config.corpora, systems):
                settings = _add_system(own_study[1], systems, config, (*within, name))
                features = {n: config.features[n] for n in settings["features"]}
                model = pretrained.Described(settings, features)
            else:
                model = pretrained.saved(where, entry, key)
            entry = _from_pretrained(where, entry, key, model, config, is_trusted=bool(own_study))
        return config.systems.setdefault(name, _single_system(where, entry, config))
    own = checked(where, with_members(entry, COMBINATIONS, config.grids), core_keys("Combination"))
    own = {key: value for key, value in own.items() if value != []}
    if sum(key in own for key in COMBINATIONS) != 1:
        raise InputError(f"Config, {where}: list members under either `fuse` or `best_of`.")
    require_known(where, "system", member_names(own), systems)
    parts = [_add_system(member, systems, config, (*within, name)) for member in member_names(own)]
    task = own["task"] or parts[0]["task"]
    if any(part["task"] != task for part in parts):
        raise InputError(f"Config, {where}: all its members must have the task {task}.")
    shared = {key: value for key, value in parts[0].items() if key not in (*COMBINATIONS, *STARTS)}
    return config.systems.setdefault(name, shared | own | {"task": task})


def _from_pretrained(
    where: str,
    entry: Entry,
    key: str,
    model: pretrained.Described,
    config: Config,
    is_trusted: bool,
) -> Entry:
    """The entry over the settings of the model that it names, whose features join the config."""
    kept = pretrained.inherited(where, entry, key, model)
    if not is_trusted:
        kept = pretrained.without_code(where, entry, kept, model)
    name = plugin_name(where, kept | entry, "model")
    keys = system_keys(plugin_name(where, kept, "task"), name)
    if plugins.is_own_file(loss := kept.get("loss")) and entry.get("loss", loss) == loss:
        keys |= plugin_keys("loss", str(loss))
    given = entry.get("features")
    names = [given] if isinstance(given, str) else given
    require_known(f"{where}.features", "features", names or (), config.features)
    named = [config.features[n] for n in names or ()]
    if names is not None and not _are_same(named, list(model.features.values())):
        if entry[key] != "starter" or not _are_same(named, [STARTER_FEATURES[kept["task"]]]):
            raise InputError(
                f"Config, {where}.features: the model was trained on other features, "
                f"{list(model.features.values())}. Remove this key, or name the same ones."
            )
        note(f"Config, {where}.features: the starter now reads others. Remove this key.")
        names = None
    if names is None:
        names = [
            _added_features(f"{where}.{key}", *item, config) for item in model.features.items()
        ]
    return {k: v for k, v in kept.items() if k in keys} | entry | {"features": names}


def _added_features(where: str, name: str, entry: Entry, config: Config) -> str:
    """Under their own name, unless the config gives that another meaning."""
    features = _features(f"{where}, features.{name}", entry)
    if not re.fullmatch(paths.NAME, name) or config.features.get(name, features) != features:
        name = f"earlier-{digest(features)[:8]}"
    config.features[name] = features
    return name


def _are_same(given: list[Entry], trained: list[Entry]) -> bool:
    def same(own: Entry, theirs: Entry) -> bool:
        keys = (set(own) & set(theirs)) - {"extractor", "revision", "weights"}
        extractors = {Path(str(entry.get("extractor"))).name for entry in (own, theirs)}
        return len(extractors) == 1 and all(digest(own[k]) == digest(theirs[k]) for k in keys)

    return len(given) == len(trained) and all(map(same, given, trained))


def _single_system(where: str, entry: Entry, config: Config) -> Entry:
    model = plugin_name(where, entry, "model")
    constants = plugins.about("model", model).constants
    entry = {"task": constants["TASKS"][0]} | entry
    task = plugin_name(where, entry, "task")
    if task not in constants["TASKS"]:
        served = " or ".join(constants["TASKS"])
        raise InputError(f"Config, {where}: {model} does not serve {task}. Set `task: {served}`.")
    defaults, keys = constants.get("DEFAULTS", {}), system_keys(task, model)
    if unknown_keys := sorted(set(defaults) - set(keys)):
        raise unknown(f"{where}, `DEFAULTS` of {model}", "key", unknown_keys[0], keys)
    entry = defaults | entry
    if "loss" in keys and plugins.is_own_file(entry.get("loss")):
        keys = plugin_keys("loss", plugin_name(where, entry, "loss")) | keys
    system = checked(where, entry, keys)
    system = {k: v for k, v in system.items() if k not in STARTS or v is not None}
    if isinstance(system["features"], str):
        system["features"] = [system["features"]]
    require_known(f"{where}.features", "features", system["features"], config.features)
    require_known(f"{where}.augment", "augmentation", system["augment"], config.augmentations)
    if (defaults.get("features") or "epochs" in keys) and not system["features"]:
        raise InputError(f"Config, {where}.features: {model} needs features. Name some.")
    for name in system["features"]:
        features, accepted = config.features[name], constants.get("EXTRACTORS")
        # What a user's own extractor gives is for them to know.
        is_known = not plugins.is_own_file(features["extractor"])
        if accepted and is_known and features["extractor"] not in accepted:
            raise InputError(
                f"Config, {where}.features: {model} cannot read {name!r}. "
                f"Name features whose extractor is {' or '.join(accepted)}."
            )
    check_layers(where, system, config.features)
    return system
