"""What breathline raises and warns with when the cause is not in its own code."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_PYTHONS_FORMAT = warnings.formatwarning
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class InputError(ValueError):
    """A user's file or setting is refused. The message names it, the cause and the fix."""


class DeviceError(InputError):
    """The GPU that was asked for, or found, cannot be used."""


class InputWarning(UserWarning):
    """A user's file was read, but something about it deserves a look."""


class TrainingError(RuntimeError):
    """Training cannot go on, for the reason in the message."""


def first_few(names: Sequence[str], most: int) -> str:
    """For a message: `a, b and 3 more`."""
    rest = len(names) - most
    return ", ".join(names[:most]) + f" and {rest} more" * (rest > 0)


def note(message: str) -> None:
    """Tell the caller that asked with `noted`, or else give an `InputWarning`."""
    if (notes := _notes.get()) is None:
        warnings.warn(message, InputWarning, stacklevel=3)
    else:
        notes.append(message)


@contextmanager
def noted() -> Iterator[list[str]]:
    """A list of what is noted within the block, by this thread alone."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def word_warnings_plainly() -> None:
    """For commands: an `InputWarning` is about a user's file, so it quotes no line of ours."""

    def worded(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> str:
        if issubclass(category, InputWarning):
            return f"warning: {message}\n"
        return _PYTHONS_FORMAT(message, category, *place, **more)

    warnings.formatwarning = worded
