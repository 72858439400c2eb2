"""The vocabulary of `Options` classes, from which config keys are checked.

An `Options` class may use builtins and the names in this module, and nothing else: it is read
without importing the module around it (see `plugins.describe`).
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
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

Count = Annotated[int, ("minimum", 1)]
Whole = Annotated[int, ("minimum", 0)]
Positive = Annotated[float, ("exclusiveMinimum", 0)]
NonNegative = Annotated[float, ("minimum", 0)]
Fraction = Annotated[float, ("minimum", 0), ("maximum", 1)]
Percent = Annotated[float, ("exclusiveMinimum", 0), ("maximum", 100)]
PythonFile = Annotated[str, ("pattern", r"\.py$")]
"""The path of a user's own module."""
Span = tuple[float, float]
"""The low and high end of a range to draw from."""

Settings = Mapping[str, Any]
"""One entry of the config, with its defaults filled in."""

Job = dict[str, Any]
"""All that the workflow tells one job."""

T = TypeVar("T")

COMBINATIONS = ("fuse", "best_of")


def member_names(system: Settings) -> list[str]:
    """The systems that a `fuse` or `best_of` system is made of; none for any other."""
    return next((list(system[key]) for key in COMBINATIONS if system.get(key)), [])


def names_a_file(weights: str) -> bool:
    """Whether an encoder's `weights` are a path, and not a bundle's name or `untrained`."""
    return "." in weights or "/" in weights


def pick(options: type[T], settings: Settings) -> T:
    """Fill an `Options` class from those keys of `settings` that it declares."""
    names = {field.name for field in fields(options)}  # type: ignore[arg-type]
    return options(**{key: _frozen(value) for key, value in settings.items() if key in names})


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
