"""Reading Praat TextGrids.

The long and the short form are the same sequence of numbers and strings, the long one with names
in between. praatio reads only from a path, and so could not share the decoding of other files.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from breathline.errors import InputError
from breathline.io.numbers import parse_number

Event = tuple[float, float, str]

_TOKEN = re.compile(r'"((?:[^"]|"")*+)"|!.*|\[.*?\]|(?<![^\s=])([-+.]?\d\S*)')


def is_textgrid(text: str) -> bool:
    return re.match(r'\s*(File type\s*=\s*)?"ooTextFile', text, re.IGNORECASE) is not None


def textgrid_events(path: Path, text: str) -> list[Event]:
    """The intervals that have text, and the points, of every tier."""
    tokens: Iterator[re.Match[str]] = (match for match in _TOKEN.finditer(text) if match.lastindex)

    def take(group: int) -> str:
        token = next(tokens, None)
        if token is None:
            raise ValueError("it ends too early")
        if token.lastindex != group:
            line = text.count("\n", 0, token.start()) + 1
            raise ValueError(f"{token.group()[:40]} is out of place in line {line}")
        return token.group(group)

    def string() -> str:
        return take(1).replace('""', '"').strip()

    def number() -> float:
        token = take(2)
        return parse_number(token, "," if "," in token else ".")

    events = []
    try:
        if (kind := (string(), string())[1]) != "TextGrid":
            raise ValueError(f"it holds a {kind}")
        number(), number()
        for _ in range(0 if "<absent>" in text[:300] else int(number())):
            points, tier = string() == "TextTier", string()
            number(), number()
            for _ in range(int(number())):
                start_s = number()
                end_s, label = start_s if points else number(), string()
                if end_s < start_s:
                    raise ValueError(f"the interval at {start_s:g} s ends before it starts")
                if label or points:
                    events.append((start_s, end_s, label or tier))
        if next(tokens, None):
            raise ValueError("it has more intervals or tiers than it counts")
    except ValueError as error:
        raise InputError(
            f"{path}: is not a whole TextGrid: {error}. Save it again from Praat as a text file."
        ) from None
    return events
