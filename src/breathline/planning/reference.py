"""Write the config reference and the schemas from the `Options` classes: `make reference`."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from breathline import plugins
from breathline.corpora import manifest
from breathline.paths import NAME
from breathline.planning.entries import core_keys, plugin_keys
from breathline.plugins.finding import OWN_KINDS
from breathline.plugins.schema import Schema, in_words

Keys = Mapping[str, Schema]
_MARK = "<!-- Everything below is written by `make reference`. -->"
_NOTE = "# Written by `make reference` from the code that does the checking. For editors.\n"
_DIALECT = "https://json-schema.org/draft/2020-12/schema"
_TEXT = {"type": "string"}
_OWN_FILE = _TEXT | {"pattern": r"\.py$"}


def _groups() -> dict[str, dict[str, Keys]]:
    """For each section of the config, its keys under the title of what they belong to."""

    def each(kind: str) -> dict[str, Keys]:
        return {f"{kind}: {name}": plugin_keys(kind, name) for name in plugins.names(kind)}

    corpus = core_keys("CorpusFiles") | core_keys("Corpus")
    return {
        "corpora": {"Every corpus": corpus, **each("layout"), **each("style"), **each("recipe")},
        "features": each("extractor"),
        "augmentations": {"Every augmentation": core_keys("Augmentation")},
        "systems": {
            "Every system": core_keys("System"),
            "Every network": core_keys("Network"),
            "Systems made of systems": core_keys("Combination"),
            **each("task"),
            **each("model"),
        },
        "tables": {"Every table": core_keys("Table"), **each("kind")},
    }


def _table(keys: Keys) -> Iterator[str]:
    if keys:
        yield "| key | value | default | meaning |\n|---|---|---|---|"
        for key, schema in keys.items():
            default = json.dumps(schema["default"])
            meaning = schema["description"].replace("|", r"\|")
            yield f"| `{key}` | {in_words(schema)} | `{default}` | {meaning} |"
        yield ""


def _page() -> Iterator[str]:
    yield "## Top level\n"
    yield from _table(core_keys("Top"))
    for section, groups in _groups().items():
        yield f"## {section}\n"
        for title, keys in groups.items():
            kind, _, name = title.partition(": ")
            yield f"### `{title}`\n" if name else f"### {title}\n"
            if name:
                about = plugins.about(kind, name)
                yield f"{about.summary}\n"
                for constant, label in (
                    ("DEFAULTS", "Changed defaults"),
                    ("ROLES", "Under `from`"),
                ):
                    if value := about.constants.get(constant):
                        yield f"{label}: `{json.dumps(value)}`\n"
            yield from _table(keys)


def _entry(groups: Mapping[str, Keys], **further: Schema) -> Schema:
    """Any key that some module of the section takes. The workflow itself is stricter."""
    choices: dict[str, list[Schema]] = {}
    for keys in groups.values():
        for key, schema in keys.items():
            bare = {k: v for k, v in schema.items() if k not in ("default", "description")}
            if bare not in choices.setdefault(key, []):
                choices[key].append(bare)
    keys = {
        key: found[0] if len(found) == 1 else {"anyOf": found} for key, found in choices.items()
    }
    return {"type": ["object", "null"], "properties": keys | further, "additionalProperties": False}


def _config_schema() -> Schema:
    groups = _groups()

    def named(kind: str) -> dict[str, Schema]:
        own = [_OWN_FILE] * (kind in OWN_KINDS)
        return {kind: {"anyOf": [{"enum": plugins.names(kind)}, *own]}}

    def open_to_own_files(entry: Schema, *kinds: str) -> Schema:
        """A user's file brings keys of its own."""
        own = [{"properties": {kind: _OWN_FILE}, "required": [kind]} for kind in kinds]
        return {"anyOf": [entry, *own]}

    def nested(kind: str, **further: Schema) -> Schema:
        own = {title: keys for title, keys in groups["corpora"].items() if title.startswith(kind)}
        return _entry(own, **named(kind), **further)

    roles = {"from": {"type": "object", "additionalProperties": _TEXT}}
    sources = {"simulate": nested("style"), "derive": nested("recipe", **roles)}
    copies: dict[str, Schema] = {
        "like": _TEXT,
        "grid": {"type": ["object", "null"]},
        "grid_names": _TEXT,
    }
    entries = {
        "corpora": _entry({"": groups["corpora"]["Every corpus"]}, **named("layout"), **sources),
        "features": open_to_own_files(
            _entry(groups["features"], **named("extractor")), "extractor"
        ),
        "augmentations": _entry(groups["augmentations"]),
        "systems": open_to_own_files(
            _entry(groups["systems"], **named("task"), **named("model"), **copies), "model", "loss"
        ),
        "tables": open_to_own_files(_entry(groups["tables"], **named("kind")), "kind"),
    }
    names = {"type": ["object", "null"], "propertyNames": {"pattern": f"^{NAME}$"}}
    sections = {name: names | {"additionalProperties": entry} for name, entry in entries.items()}
    return {"$schema": _DIALECT, **_entry({"": core_keys("Top")}, **sections), "type": "object"}


def _manifest_schema() -> Schema:
    columns = {name: _TEXT | {"description": text} for name, text in manifest.COLUMNS.items()}
    return {
        "$schema": _DIALECT,
        "description": "One row of a manifest. Every cell is text; other columns are labels.",
        "properties": columns,
        "required": list(manifest.REQUIRED),
    }


def _as_yaml(schema: Any) -> str:
    unaliased = json.loads(json.dumps(schema))
    return _NOTE + yaml.safe_dump(unaliased, sort_keys=False, default_flow_style=None, width=100)


def files(root: Path) -> dict[Path, str]:
    """What each written file should hold."""
    page = root / "docs/config.md"
    introduction = page.read_text(encoding="utf-8").partition(_MARK)[0]
    return {
        page: "\n".join([f"{introduction}{_MARK}\n", *_page()]),
        root / "schemas/config.schema.yaml": _as_yaml(_config_schema()),
        root / "schemas/manifest.schema.yaml": _as_yaml(_manifest_schema()),
    }


if __name__ == "__main__":
    for path, text in files(Path()).items():
        path.write_text(text, encoding="utf-8")
