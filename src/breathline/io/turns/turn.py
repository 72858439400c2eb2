"""What every format of turns is read into."""

from typing import NamedTuple

UNNAMED = ""
"""The speaker of a turn for which the file names nobody."""


class Turn(NamedTuple):
    start_s: float
    end_s: float
    speaker: str
