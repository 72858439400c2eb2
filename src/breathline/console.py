"""Lines for a person, who may have stopped reading."""

import os
import sys
from typing import TextIO


def say(text: str, stream: TextIO | None = None, end: str = "\n") -> None:
    """Work goes on when the reader is gone, as after `| head`."""
    stream = stream or sys.stdout
    try:
        print(printable(text), end=end, file=stream, flush=True)
    except BrokenPipeError:
        silence(stream)


def silence(stream: TextIO) -> None:
    """Send what is still to come, and what waits in its buffer, nowhere."""
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


def printable(text: str) -> str:
    """With a question mark for each byte of a file's name that is no Unicode."""
    return text.encode("utf-8", "replace").decode()


def percent_text(share: float) -> str:
    """Rounded down, so that 100 % is all."""
    return f"{int(100 * share + 0.05)} %"
