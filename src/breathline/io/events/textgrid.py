"""Praat's TextGrids, in the long, the short and the chronological text form.

All three are sequences of numbers and strings, with names or comments in between. praatio reads
only from a path, and so could not share the decoding of other files.
"""

import re

from breathline.errors import InputError
from breathline.io.events.source import LabelSource
from breathline.io.events.tiers import Event, Tier, named_tier
from breathline.io.numbers import parse_number

NAME = "Praat TextGrid"

_OPENING = re.compile(r'\s*(File type\s*=\s*)?"(ooTextFile|Praat chronological)', re.IGNORECASE)
_TOKEN = re.compile(r'"((?:[^"]|"")*+)"|!.*|\[.*?\]|(?<![^\s=])([-+.]?\d\S*)')


def recognises(source: LabelSource) -> bool:
    if source.head.startswith(b"ooBinaryFile"):
        raise InputError(f"{source.path}: is a binary TextGrid. Save it from Praat as a text file.")
    return _OPENING.match(source.text) is not None


def read(source: LabelSource) -> list[Tier]:
    """The intervals that have text, and the points."""
    tokens = _Tokens(source.text)
    try:
        is_chronological = "chronological" in tokens.string().lower()
        tiers = _by_time(tokens) if is_chronological else _by_tier(tokens, source.text)
    except ValueError as error:
        raise InputError(
            f"{source.path}: is not a whole TextGrid: {error}. "
            "Save it again from Praat as a text file."
        ) from None
    return [named_tier(name, events) for name, events in tiers]


def end_s(source: LabelSource) -> float:
    """Of a file that `read` accepts. Praat gives a TextGrid the length of its sound."""
    tokens = _Tokens(source.text)
    if "chronological" not in tokens.string().lower():
        tokens.string()
    tokens.number()
    return tokens.number()


class _Tokens:
    def __init__(self, text: str) -> None:
        self._matches = (match for match in _TOKEN.finditer(text) if match.lastindex)
        self.ahead = next(self._matches, None)

    def _take(self, group: int) -> str:
        token, self.ahead = self.ahead, next(self._matches, None)
        if token is None:
            raise ValueError("it ends too early")
        if token.lastindex != group:
            line = token.string.count("\n", 0, token.start()) + 1
            raise ValueError(f"{token.group()[:40]} is out of place in line {line}")
        return token.group(group)

    def string(self) -> str:
        return self._take(1).replace('""', '"').strip()

    def number(self) -> float:
        token = self._take(2)
        return parse_number(token, "," if "," in token else ".")

    def tier_header(self) -> tuple[bool, str, float]:
        """Whether it is a tier of points, its name, and its end."""
        has_points, name = self.string() == "TextTier", self.string()
        self.number()
        return has_points, name, self.number()

    def event(self, is_point: bool) -> Event:
        start_s = self.number()
        end_s = start_s if is_point else self.number()
        if end_s < start_s:
            raise ValueError(f"the interval at {start_s:g} s ends before it starts")
        return start_s, end_s, self.string()


def _by_tier(tokens: _Tokens, text: str) -> list[tuple[str, list[Event]]]:
    if (kind := tokens.string()) != "TextGrid":
        raise ValueError(f"it holds a {kind}")
    tokens.number(), tokens.number()
    tiers = []
    for _ in range(0 if "<absent>" in text[:300] else int(tokens.number())):
        has_points, name, _ = tokens.tier_header()
        events = (tokens.event(has_points) for _ in range(int(tokens.number())))
        tiers.append((name, [event for event in events if has_points or event[2]]))
    if tokens.ahead:
        raise ValueError("it has more intervals or tiers than it counts")
    return tiers


def _by_time(tokens: _Tokens) -> list[tuple[str, list[Event]]]:
    """The tiers' headers, then each interval or point after the number of its tier."""
    tokens.number(), tokens.number()
    headers = [tokens.tier_header() for _ in range(int(tokens.number()))]
    tiers: list[list[Event]] = [[] for _ in headers]
    while tokens.ahead:
        if not 1 <= (number := int(tokens.number())) <= len(headers):
            raise ValueError(f"it has no tier {number}")
        tiers[number - 1].append(tokens.event(headers[number - 1][0]))
    result = []
    for (has_points, name, end_s), events in zip(headers, tiers, strict=True):
        # This form counts nothing, but a tier's intervals reach to its end.
        if not has_points and max((event[1] for event in events), default=0) < end_s - 0.001:
            raise ValueError(f"the tier {name!r} ends too early")
        result.append((name, [event for event in events if has_points or event[2]]))
    return result
