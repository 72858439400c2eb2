"""What breathline raises and warns with when the cause is not in its own code."""


class InputError(ValueError):
    """A user's file or setting is refused. The message names it, the cause and the fix."""


class InputWarning(UserWarning):
    """A user's file was read, but something about it deserves a look."""


class TrainingError(RuntimeError):
    """Training cannot go on, for the reason in the message."""
