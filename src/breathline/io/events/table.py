"""Timed events: Audacity labels, Praat TextGrids and tables."""

import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import pandas as pd

from breathline.errors import InputError
from breathline.io import limits
from breathline.io.events.textgrid import Event, is_textgrid, textgrid_events
from breathline.io.files import read_head, read_text, warn
from breathline.io.numbers import decimal_mark, parse_number
from breathline.io.tables import grid
from breathline.io.tables.grid import Row
from breathline.io.times import UNITS_S, is_clock, parse_clock, unit_s, words

_ROLES = {
    "start": ("start", "onset", "begin", "tmin", "xmin", "from", "starttime", ""),
    "end": ("end", "offset", "stop", "tmax", "xmax", "to", "endtime"),
    "duration": ("duration", "dur", "length"),
    "label": ("label", "kind", "text", "annotation", "type", "trial type", "event", "name"),
}
"""Column names, the likeliest first, without their unit and the word `time`."""
_TIME_LIKE = re.compile(r"'?[-+\u2212]?[.,]?\d[\d.,:]*([eE][-+]?\d+)?")
_LISTED_FAULTS = 10


@dataclass(frozen=True)
class _Column:
    index: int
    unit_s: float = 1.0

    def cell(self, cells: list[str]) -> str:
        return cells[self.index] if self.index < len(cells) else ""


def read_events(path: Path | str, code_page: str | None = None) -> pd.DataFrame:
    """`start_s`, `end_s` and `label`, in order of time. A point has no length.

    An empty file means that there are no events.
    """
    path = Path(path)
    head = read_head(path, allow_empty=True)
    if head.startswith(b"ooBinaryFile"):
        raise InputError(f"{path}: is a binary TextGrid. Save it from Praat as a text file.")
    if grid.is_workbook(path, head):
        events = _row_events(path, next(grid.sheet_rows(path), []))
    else:
        text = read_text(path, limits.MAX_TABLE_BYTES, allow_empty=True, code_page=code_page)
        if is_textgrid(text):
            events = textgrid_events(path, text)
        else:
            grid.check_count(path, text.count("\n"))
            events = _row_events(path, _text_rows(path, text))
    frame = pd.DataFrame(sorted(events, key=lambda e: e[:2]), columns=["start_s", "end_s", "label"])
    return frame.astype({"start_s": float, "end_s": float, "label": str})


def _text_rows(path: Path, text: str) -> list[Row]:
    """Audacity's labels, whose quotation marks are plain text, or else a delimited table."""
    head = [line.split("\t") for line in islice(grid.lines(text), grid.HEAD_ROWS) if line.strip()]
    if head and len(head[0]) > 1 and _is_time(head[0][0].strip()):
        rows = ((number, line.split("\t")) for number, line in enumerate(text.split("\n"), 1))
        trimmed = ((number, [cell.strip() for cell in cells]) for number, cells in rows)
        return [row for row in trimmed if any(row[1])]

    def fit(delimiter: str) -> tuple[bool, int]:
        rows = list(islice(grid.text_rows(path, text, delimiter, strict=False), grid.HEAD_ROWS))
        has_header = any(len(_header(cells)) > 1 for _, cells in rows) and delimiter != " "
        return has_header, sum(
            len(cells) > 1 and all(map(_is_time, cells[:2])) for _, cells in rows
        )

    delimiter = grid.declared_delimiter(text) or max("\t;| ,", key=fit)
    table = list(grid.text_rows(path, text, delimiter))
    if delimiter == " ":
        return [(number, [*cells[:2], " ".join(cells[2:])]) for number, cells in table]
    return table


def _is_time(cell: str) -> bool:
    return _TIME_LIKE.fullmatch(cell) is not None and (cell.count(",") + cell.count(".") < 2)


def _header(cells: list[str]) -> dict[str, _Column]:
    """The column for each role. Empty unless there is one for the start."""
    names = [
        " ".join(word for word in parts if word != "time" and word not in UNITS_S)
        if parts
        else None
        for parts in map(words, cells)
    ]
    columns = {}
    for role, spellings in _ROLES.items():
        if found := [names.index(name) for name in spellings if name in names]:
            columns[role] = _Column(found[0], unit_s(cells[found[0]]) or 1.0)
    if len(columns) == 1 < len(cells) and names[next(iter(columns.values())).index] == "":
        return {}  # `time` beside unknown columns is a signal, not a list of events
    return columns if "start" in columns and not any(map(_is_time, cells)) else {}


def _row_events(path: Path, rows: list[Row]) -> list[Event]:
    rows = [row for row in rows if row[1][0] != "\\"]  # the frequencies of a spectral label
    headers = [_header(cells) for _, cells in rows[: grid.HEAD_ROWS]]
    if columns := max(headers, key=len, default={}):
        header = rows[headers.index(columns)][1]
        rows = [row for row in rows[headers.index(columns) + 1 :] if row[1] != header]
        width = len(header)
    else:
        columns, width = {"start": _Column(0), "end": _Column(1), "label": _Column(2)}, None
    rows = [row for row in rows if not grid.is_comment(row[1], columns["start"].index)]
    if width and rows:
        rows, columns = _without_units_and_total(path, rows, columns)
    if width is None and rows:
        first = next((i for i, (_, cells) in enumerate(rows) if _is_time(cells[0])), None)
        if first is None or any(len(list(filter(None, cells))) > 1 for _, cells in rows[:first]):
            raise InputError(
                f"{path}, row {rows[0][0]}: begins with {rows[0][1][0][:30]!r}, which is neither "
                "a time nor a known header. Give Audacity labels, a TextGrid, or a table with "
                "the columns start_s, end_s and label."
            )
        rows = rows[first:]
    timed = [column for role, column in columns.items() if role != "label"]
    mark = decimal_mark(column.cell(cells) for _, cells in rows for column in timed)
    events, faults = [], []
    for number, cells in rows:
        try:
            if width and any(cells[width:]):
                raise ValueError(f"it has {len(cells)} cells under a header of {width}")
            if not width and len(cells) > 3 and all(map(str.isdecimal, cells[:4])):
                raise ValueError("commas seem to mark both decimals and columns")
            events.append(_event(cells, columns, mark))
        except ValueError as error:
            faults.append(f"row {number}: {error}")
    if faults:
        more = f"; and {len(faults) - _LISTED_FAULTS} more" * (len(faults) > _LISTED_FAULTS)
        raise InputError(
            f"{path}, {'; '.join(faults[:_LISTED_FAULTS])}{more}. "
            "Each event needs a start and an end in seconds."
        )
    return events


def _without_units_and_total(
    path: Path, rows: list[Row], columns: dict[str, _Column]
) -> tuple[list[Row], dict[str, _Column]]:
    """Spreadsheets have a row of units under the header, and one of sums at the foot."""
    units = {role: column.cell(rows[0][1]).strip("()[]") for role, column in columns.items()}
    if units["start"] in UNITS_S:
        columns = {
            role: _Column(column.index, UNITS_S.get(units[role], column.unit_s))
            for role, column in columns.items()
        }
        rows = rows[1:]
    if len(rows) > 1 and rows[-1][1][0].lower() in ("total", "sum"):
        warn(path, f"row {rows[-1][0]} is a total, not an event, and was left out.")
        rows = rows[:-1]
    return rows, columns


def _event(cells: list[str], columns: dict[str, _Column], mark: str | None) -> Event:
    def seconds(role: str) -> float:
        cell = columns[role].cell(cells)
        if is_clock(cell):
            return parse_clock(cell)
        # Under decimal commas, 1.250 is likelier a stray point than an event 21 minutes in.
        return parse_number(cell, mark if "," in cell else None) * columns[role].unit_s

    start_s = end_s = seconds("start")
    if "end" in columns:
        end_s = seconds("end")
    elif "duration" in columns:
        end_s += seconds("duration")
    if end_s < start_s:
        raise ValueError(f"it ends at {end_s:g} s, before its start at {start_s:g} s")
    return start_s, end_s, columns["label"].cell(cells) if "label" in columns else ""
