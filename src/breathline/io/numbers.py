"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable

_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?"),
}
_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019\uff0e\uff0d", "--   '.-")


def parse_number(text: str, decimal: str | None = None) -> float:
    """A finite number, with a decimal point or comma. `ValueError` gives the cause of a refusal.

    `1,234` is refused as ambiguous unless `decimal` says which mark the file uses.
    """
    clean = text.strip()
    if decimal != "," and _PLAIN.fullmatch(clean) and math.isfinite(plain := float(clean)):
        return plain
    clean = clean.translate(_LOOKALIKES).removeprefix("'")
    readings = {mark: value for mark in ".," if (value := _reading(clean, mark)) is not None}
    if not readings:
        raise ValueError(f"{text!r} is not a number" if clean else "the cell is empty")
    if len(set(readings.values())) > 1 and "," in clean and decimal is None:
        raise ValueError(
            f"{text!r} is ambiguous: write {clean.replace(',', '.')} or {clean.replace(',', '')}"
        )
    value = readings.get(decimal or ".", next(iter(readings.values())))
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a finite number")
    return value


def _reading(text: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^\d+\-{mark}]", "", text)
    elif ("," if mark == "." else ".") in text:
        return None
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark shown by the first cell that can be read in only one way."""
    for cell in cells:
        if ("," in cell or "." in cell) and not _AMBIGUOUS.fullmatch(cell):
            marks = [mark for mark in ".," if _reading(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None
