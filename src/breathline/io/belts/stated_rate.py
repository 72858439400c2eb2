"""The rate that the lines above a table state, as a frequency or as the time between samples."""

import re

from breathline.io.numbers import parse_number
from breathline.io.times import UNITS_S

_NUMBER = r"(?P<number>(?:\d{1,3}(?:[,' ]\d{3})+(?!\d)|\d+)(?:[.,]\d+)?(?:e[+-]?\d+)?)"
_PER_SECOND = r"(?:k?hz|sps|k?(?:samples?|sa?) ?(?:/|per) ?(?:s|sec|second|min|minute))"
_TIME = "|".join(sorted(UNITS_S, key=len, reverse=True))
_UNIT = rf"(?:{_PER_SECOND}|{_TIME})(?![a-z])"
_VALUE = rf"[\W_]*?(?:in )?(?P<before>{_UNIT})?[^\w.]*{_NUMBER}[ (\[]*(?P<after>{_UNIT})?"
_PATTERNS = [
    # The rate of an export comes first: it may differ from that of the recording.
    (rf"\b(?:output|export)[ _]?(?:sampl\w*?[ _]?)?rate{_VALUE}", "hz"),
    (
        r"\b(?:(?:sampl\w*?|acquisition|data|scan)[ _-]?(?:rate|freq[a-z]*)|fs|s(?:rate|freq)"
        rf"|samples per second|abtast(?:rate|frequenz)|\w*chantillonnage){_VALUE}",
        "hz",
    ),
    (rf"\b(?:sampl\w*?[ _]?(?:interval|period|time)|time[ _]?step|delta[ _]?t|dt){_VALUE}", None),
    (rf"^\W*(?:rate|frequency|interval){_VALUE}", None),
    (rf"^delta_x{_VALUE}", "s"),  # LabVIEW
    (rf"^\W*{_NUMBER} ?(?P<after>{_PER_SECOND}|(?:{_TIME})(?= ?/ ?sample))(?P<before>)\b", None),
]
"""Each with the unit that is meant if none is given. The first that occurs in a file is used."""


def stated_rates(rows: list[list[str]], decimal: str | None = None) -> list[float]:
    """In Hz, without repeats. `decimal` is the decimal mark of the samples, if they show one."""
    lines = [" ".join(cells)[:300].casefold() for cells in rows]
    for pattern, implied in _PATTERNS:
        found = (match for line in lines if (match := re.search(pattern, line)))
        if rates := {rate for match in found if (rate := _in_hz(match, implied, decimal))}:
            return sorted(rates)
    return []


def _in_hz(match: re.Match[str], implied: str | None, decimal: str | None) -> float | None:
    unit, text = match["after"] or match["before"] or implied, match["number"]
    if " " in text and not match["after"]:  # the same rate in the next column
        text = text.split()[0]
    try:
        if decimal is None:  # no belt is sampled at 1.000 Hz, and none at 31,250 Hz as text
            decimal = "." if re.fullmatch(r"[12],\d{3}", text) and unit == "hz" else None
        number = parse_number(text, decimal or ("," if "," in text and "." not in text else "."))
    except ValueError:
        return None
    if not unit or number <= 0:
        return None
    if unit in UNITS_S:
        return round(1 / (number * UNITS_S[unit]), 9)
    return number * (1000 if unit[0] == "k" else 1) / (60 if "min" in unit else 1)
