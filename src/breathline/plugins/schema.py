"""Hold a config entry to the JSON schemas of its keys, with a plain message if it breaks one."""

import json
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from breathline.errors import InputError

Schema = dict[str, Any]
_WORDS = {
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
}


def in_words(schema: Schema) -> str:
    """What a value must be, such as "a number above 0"."""
    if "enum" in schema or "const" in schema:
        return "one of " + ", ".join(map(str, schema.get("enum") or [schema["const"]]))
    if "anyOf" in schema:
        return ", or ".join(map(in_words, schema["anyOf"]))
    if "pattern" in schema:
        is_file = schema["pattern"] == r"\.py$"
        return "the path of a Python file" if is_file else f"text that matches {schema['pattern']}"
    if "prefixItems" in schema:
        return f"a list of {schema['minItems']} (each {in_words(schema['prefixItems'][0])})"
    kind = schema.get("type", "anything")
    if kind == "array":
        return f"a list (each {in_words(schema.get('items', {}))})"
    if "properties" in schema:
        return f"a mapping with the keys {', '.join(schema['properties'])}"
    if kind == "object":
        each = schema.get("additionalProperties")
        return f"a mapping (each value {in_words(each)})" if isinstance(each, dict) else "a mapping"
    limits = {
        "exclusiveMinimum": "above",
        "minimum": "from",
        "maximum": "up to",
        "exclusiveMaximum": "below",
    }
    return " ".join(
        [
            _WORDS.get(kind, str(kind)),
            *(f"{v} {schema[k]}" for k, v in limits.items() if k in schema),
        ]
    )


def unknown(where: str, what: str, name: object, known: Iterable[str]) -> InputError:
    known = sorted(known)
    near = get_close_matches(str(name), known, 1, cutoff=0.5)
    fix = f"Did you mean {near[0]!r}?" if near else f"Choose from: {', '.join(known)}."
    return InputError(f"Config, {where}: unknown {what} {name!r}. {fix}")


def checked(where: str, entry: Mapping[str, Any], keys: Mapping[str, Schema]) -> dict[str, Any]:
    """The entry with its defaults filled in, or an InputError that names the key and the fix."""
    result = {key: schema["default"] for key, schema in keys.items() if "default" in schema}
    for key, value in entry.items():
        if key not in keys:
            raise unknown(where or "top level", "key", key, keys)
        result[key] = value = _coerced(value, keys[key])
        if cause := refusal(value, keys[key]):
            raise InputError(f"Config, {f'{where}.{key}'.lstrip('.')}: {cause}")
    for key, schema in keys.items():
        if key not in result and "description" in schema:  # a field of `Options` with no default
            raise InputError(f"Config, {where}: `{key}` is missing. It must be {in_words(schema)}.")
    return result


def refusal(value: Any, schema: Schema) -> str:
    """Why a value breaks the schema, in sentences. Empty if it does not."""
    from jsonschema import Draft202012Validator  # slow, and planning first starts on plug-ins

    error = next(Draft202012Validator(schema).iter_errors(value), None)
    if error is None:
        return ""
    shown = json.dumps(value, default=str)[:80]
    return f"{shown} is not allowed. It must be {in_words(schema)}.{_hint(error)}"


def _hint(error: Any) -> str:
    errors = [error, *error.context]
    as_text = any(
        e.validator_value == "string" and isinstance(e.instance, int | float) for e in errors
    )
    return " Put text that looks like a number in quotes." if as_text else ""


def _coerced(value: Any, schema: Schema) -> Any:
    """The value as the type that its key takes, where it only looks like another.

    `--config` gives every nested value as text, YAML reads `1e-3` as text, and `3.0` would pass for
    a whole number but not work as one.
    """
    choices = schema.get("anyOf", [schema])
    if isinstance(value, list):
        inner: list[Schema] = next(
            (
                c.get("prefixItems") or [c["items"]]
                for c in choices
                if "prefixItems" in c or "items" in c
            ),
            [{}],
        )
        return [_coerced(part, inner[min(i, len(inner) - 1)]) for i, part in enumerate(value)]
    if isinstance(value, Mapping):
        own: Schema = next((choice for choice in choices if choice.get("type") == "object"), {})
        each = own.get("additionalProperties")
        known, each = own.get("properties", {}), each if isinstance(each, dict) else {}
        return {key: _coerced(part, known.get(key, each)) for key, part in value.items()}
    if isinstance(value, str) and refusal(value, schema):
        value = from_text(value)
    if isinstance(value, float):
        if not math.isfinite(value):
            return str(value)
        return int(value) if value.is_integer() else value
    return value


def from_text(text: str) -> Any:
    """The truth value or the number that a text spells, or else the text."""
    for read in (
        lambda: {"true": True, "false": False}[text.lower()],
        lambda: int(text),
        lambda: float(text),
    ):
        with suppress(KeyError, ValueError):
            return read()
    return text
