"""The JSON schema of each field of an `Options` class, which pydantic reads from its types."""

import ast
import inspect
import textwrap
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

Schema = dict[str, Any]


class _WithDefaults(GenerateJsonSchema):
    def default_schema(self, schema: Any) -> Schema:
        if "default_factory" in schema:
            schema = {**schema, "default": schema["default_factory"]()}
        return super().default_schema(schema)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


@cache
def option_keys(options: type) -> dict[str, Schema]:
    whole = TypeAdapter(options).json_schema(schema_generator=_WithDefaults)
    docs = {name: text for base in reversed(options.__mro__) for name, text in _field_docs(base)}
    return {
        name: schema | {"description": docs.get(name, schema.get("description", ""))}
        for name, schema in _inlined(whole["properties"], whole.get("$defs", {})).items()
    }


def _inlined(schema: Any, definitions: Schema) -> Any:
    """Each key's schema must stand alone, also where its type is an enum or a dataclass."""
    if isinstance(schema, list):
        return [_inlined(part, definitions) for part in schema]
    if not isinstance(schema, dict):
        return schema
    schema = {key: _inlined(part, definitions) for key, part in schema.items()}
    if "$ref" not in schema:
        return schema
    named = _inlined(definitions[schema.pop("$ref").rpartition("/")[2]], definitions)
    return {"additionalProperties": False, **named, **schema}


def _field_docs(options: type) -> list[tuple[str, str]]:
    """Python does not keep the text that follows a field, so it is read from the source."""
    docs = []
    with suppress(OSError, TypeError):
        (node,) = ast.parse(textwrap.dedent(inspect.getsource(options))).body
        for pair in pairwise(getattr(node, "body", ())):
            match pair:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str() as text)):
                    docs.append((name, " ".join(text.split())))
    return docs
