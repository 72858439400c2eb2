"""The columns of times in a table of events."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from breathline.errors import InputError
from breathline.io.numbers import decimal_mark, parse_number
from breathline.io.tables.grid import Row
from breathline.io.times import UNITS_S, is_clock, parse_clock, unit_s, words

T = TypeVar("T")

_ROLES = {
    "start": ("start", "onset", "begin", "tmin", "xmin", "from", "starttime", ""),
    "end": ("end", "offset", "stop", "tmax", "xmax", "to", "endtime"),
    "duration": ("duration", "dur", "length", "delta"),
    "label": (
        *("label", "kind", "text", "annotation", "type", "trial type", "event", "name"),
        *("labels", "event label", "event type", "class", "category", "behavior", "behaviour"),
    ),
}
"""Column names, the likeliest first, without their unit and the word `time`."""
LABEL_NAMES = _ROLES["label"]

_TIME_LIKE = re.compile(r"'?[-+\u2212]?[.,]?\d[\d.,:]*([eE][-+]?\d+)?")
_LISTED_FAULTS = 10


@dataclass(frozen=True)
class Column:
    index: int
    unit_s: float = 1.0

    def cell(self, cells: list[str]) -> str:
        return cells[self.index] if self.index < len(cells) else ""


def is_time(cell: str) -> bool:
    return _TIME_LIKE.fullmatch(cell) is not None and (cell.count(",") + cell.count(".") < 2)


def bare_name(cell: str) -> str | None:
    """A column's name without its unit and the word `time`. None if it has no name."""
    parts = words(cell)
    return " ".join(w for w in parts if w != "time" and w not in UNITS_S) if parts else None


def find_columns(cells: list[str]) -> dict[str, Column]:
    """The column for each role, if this row is a header that names a start."""
    names = list(map(bare_name, cells))
    columns = {}
    for role, spellings in _ROLES.items():
        if found := [names.index(name) for name in spellings if name in names]:
            columns[role] = Column(found[0], unit_s(cells[found[0]]) or 1.0)
    if len(columns) == 1 < len(cells) and names[next(iter(columns.values())).index] == "":
        return {}  # `time` beside unknown columns is a signal, not a list of events
    return columns if "start" in columns and not any(map(is_time, cells)) else {}


def span_reader(
    rows: list[Row], columns: dict[str, Column]
) -> Callable[[list[str]], tuple[float, float]]:
    """A function from a row's cells to its start and end, which raises `ValueError` on bad ones."""
    timed = [column for role, column in columns.items() if role != "label"]
    mark = decimal_mark(column.cell(cells) for _, cells in rows for column in timed)

    def seconds(role: str, cells: list[str]) -> float:
        cell = columns[role].cell(cells)
        if is_clock(cell):
            return parse_clock(cell)
        if role == "duration" and cell == "n/a":  # BIDS's word for an unknown length
            return 0.0
        # Under decimal commas, 1.250 is likelier a stray point than an event 21 minutes in.
        return round(parse_number(cell, mark if "," in cell else None) * columns[role].unit_s, 12)

    def span(cells: list[str]) -> tuple[float, float]:
        start_s = end_s = seconds("start", cells)
        if "end" in columns:
            end_s = seconds("end", cells)
        elif "duration" in columns:
            end_s = round(start_s + seconds("duration", cells), 12)
        return checked_span(start_s, end_s)

    return span


def checked_span(start_s: float, end_s: float) -> tuple[float, float]:
    if not start_s <= end_s:
        raise ValueError(f"it ends at {end_s:g} s, before its start at {start_s:g} s")
    return start_s, end_s


def each_row(path: Path, rows: Iterable[Row], parse: Callable[[list[str]], T]) -> list[T]:
    """What `parse` makes of each row, or one error that lists the rows that it refuses."""
    results, faults = [], []
    for number, cells in rows:
        try:
            results.append(parse(cells))
        except ValueError as error:
            faults.append(f"row {number}: {error}")
    if faults:
        more = f"; and {len(faults) - _LISTED_FAULTS} more" * (len(faults) > _LISTED_FAULTS)
        raise InputError(
            f"{path}, {'; '.join(faults[:_LISTED_FAULTS])}{more}. "
            "Each event needs a start and an end in seconds."
        )
    return results
