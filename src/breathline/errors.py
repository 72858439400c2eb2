"""What breathline raises and warns with when the cause is not in its own code."""

import warnings
from typing import Any

_PYTHONS_FORMAT = warnings.formatwarning


class InputError(ValueError):
    """A user's file or setting is refused. The message names it, the cause and the fix."""


class DeviceError(InputError):
    """The GPU that was asked for, or found, cannot be used."""


class InputWarning(UserWarning):
    """A user's file was read, but something about it deserves a look."""


class TrainingError(RuntimeError):
    """Training cannot go on, for the reason in the message."""


def word_warnings_plainly() -> None:
    """For commands: an `InputWarning` is about a user's file, so it quotes no line of ours."""

    def worded(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> str:
        if issubclass(category, InputWarning):
            return f"warning: {message}\n"
        return _PYTHONS_FORMAT(message, category, *place, **more)

    warnings.formatwarning = worded
