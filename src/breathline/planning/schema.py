"""JSON schemas from `Options` classes, and a plain message for an entry that breaks one."""

import json
import types
import typing
from collections.abc import Iterable, Mapping
from dataclasses import fields
from difflib import get_close_matches
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from breathline import plugins
from breathline.errors import InputError

Schema = dict[str, Any]
_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", type(None): "null"}
_WORDS = {"boolean": "true or false", "integer": "a whole number", "number": "a number"}


def type_schema(annotation: Any) -> Schema:
    origin, args = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return type_schema(args[0]) | dict(args[1:])
    if origin is typing.Literal:
        return {"enum": list(args)}
    if origin in (typing.Union, types.UnionType):
        return {"anyOf": [type_schema(arg) for arg in args]}
    if origin is dict:
        return {"type": "object", "additionalProperties": type_schema(args[1])}
    if origin is tuple and args[-1] is ...:
        return {"type": "array", "items": type_schema(args[0])}
    if origin is tuple:
        items = [type_schema(arg) for arg in args]
        return {"type": "array", "prefixItems": items, "minItems": len(args), "maxItems": len(args)}
    return {"type": _TYPES[annotation]}


def properties(options: type, docs: Mapping[str, str]) -> dict[str, Schema]:
    return {
        field.name: type_schema(field.type)
        | {
            "default": json.loads(json.dumps(field.default)),
            "description": docs.get(field.name, ""),
        }
        for field in fields(options)
    }


@cache
def module_keys(module: str, options_class: str = "Options") -> dict[str, Schema]:
    """The schema of each key in a module's `Options`."""
    described = plugins.describe(module, options_class)
    return properties(described.options, described.docs)


def in_words(schema: Schema) -> str:
    """What a value must be, such as "a number above 0"."""
    if "enum" in schema:
        return "one of " + ", ".join(map(str, schema["enum"]))
    if "anyOf" in schema:
        return ", or ".join(map(in_words, schema["anyOf"]))
    if "pattern" in schema:
        return "the path of a Python file"
    if "prefixItems" in schema:
        return f"a list of {schema['minItems']} (each {in_words(schema['prefixItems'][0])})"
    if schema["type"] == "array":
        return f"a list (each {in_words(schema['items'])})"
    if schema["type"] == "object":
        each = schema.get("additionalProperties")
        return f"a mapping (each value {in_words(each)})" if each else "a mapping"
    limits = {"exclusiveMinimum": "above", "minimum": "from", "maximum": "up to"}
    word = "text" if schema["type"] == "string" else str(_WORDS.get(schema["type"], schema["type"]))
    return " ".join([word, *(f"{v} {schema[k]}" for k, v in limits.items() if k in schema)])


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
    return result


def refusal(value: Any, schema: Schema) -> str:
    """Why a value breaks the schema, in sentences. Empty if it does not."""
    error = next(Draft202012Validator(schema).iter_errors(value), None)
    if error is None:
        return ""
    shown = json.dumps(value, default=str)[:80]
    return f"{shown} is not allowed. It must be {in_words(schema)}.{_hint(error)}"


def _hint(error: ValidationError) -> str:
    errors = [error, *error.context]
    as_text = any(
        e.validator_value == "string" and isinstance(e.instance, int | float) for e in errors
    )
    return " Put text that looks like a number in quotes." if as_text else ""


def _coerced(value: Any, schema: Schema) -> Any:
    """YAML reads `1e-3` as text, and `3.0` would pass for a whole number but not work as one."""
    kinds = {option.get("type") for option in schema.get("anyOf", [schema])}
    if isinstance(value, str) and "number" in kinds and "string" not in kinds:
        try:
            value = float(value)
        except ValueError:
            return value
    if isinstance(value, float):
        if value != value or abs(value) == float("inf"):
            return str(value)
        return int(value) if value.is_integer() else value
    return value
