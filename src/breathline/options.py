"""The types of config keys, and how an `Options` class is filled from a config entry."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from inspect import signature
from typing import Annotated, Any, Literal, TypeVar

__all__ = [
    "Count",
    "Fraction",
    "Literal",
    "NonNegative",
    "Percent",
    "Positive",
    "Settings",
    "Span",
    "Whole",
    "dataclass",
    "pick",
]


class _Rule:
    """Keywords of JSON schema, by which the config is checked. Spares importing pydantic here."""

    def __init__(self, **keywords: Any) -> None:
        self.keywords = keywords

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {**handler(schema), **self.keywords}


Count = Annotated[int, _Rule(minimum=1)]
Whole = Annotated[int, _Rule(minimum=0)]
Positive = Annotated[float, _Rule(exclusiveMinimum=0)]
NonNegative = Annotated[float, _Rule(minimum=0)]
Fraction = Annotated[float, _Rule(minimum=0, maximum=1)]
Percent = Annotated[float, _Rule(exclusiveMinimum=0, maximum=100)]
Share = Annotated[float, _Rule(exclusiveMinimum=0, maximum=1)]
PythonFile = Annotated[str, _Rule(pattern=r"\.py$")]
"""The path of a user's own module."""
Span = tuple[float, float]
"""The low and high end of a range to draw from."""

Settings = Mapping[str, Any]
"""One entry of the config, with its defaults filled in."""

T = TypeVar("T")

COMBINATIONS = ("fuse", "best_of")
STARTS = ("pretrained", "init_from")
"""The keys with which a system names a model that is already trained."""


def start_key(system: Settings) -> str | None:
    return next((key for key in STARTS if system.get(key)), None)


def member_names(system: Settings) -> list[str]:
    """The systems that a `fuse` or `best_of` system is made of; none for any other."""
    return next((list(system[key]) for key in COMBINATIONS if system.get(key)), [])


def pick(options: type[T], settings: Settings) -> T:
    """Fill an `Options` class from those keys of `settings` that it declares, each as its type."""
    is_dataclass = hasattr(options, "__dataclass_fields__")
    names = getattr(options, "__dataclass_fields__" if is_dataclass else "model_fields")
    own = {key: value for key, value in settings.items() if key in names}
    return _adapter(options).validate_python(own)  # type: ignore[arg-type]


@cache
def _adapter(options: type) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(options)


def takes_options(loss: Callable[..., Any]) -> bool:
    """A user's loss may do without its third argument."""
    return "options" in (parameters := signature(loss).parameters) or (
        sum(p.default is p.empty for p in parameters.values()) > 2
    )
