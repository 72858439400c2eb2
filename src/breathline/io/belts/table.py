"""Belts in delimited text and in workbooks."""

import re
from array import array
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import dropwhile, islice, pairwise
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io import limits
from breathline.io.belts.channels import Channels, is_breathing
from breathline.io.belts.layout import MISSING, Layout, find_layout, is_text, is_value
from breathline.io.belts.time_axis import Stamps, on_even_grid
from breathline.io.files import read_text, warn
from breathline.io.numbers import decimal_mark, parse_number
from breathline.io.tables import grid
from breathline.io.tables.grid import Row
from breathline.io.times import is_clock, parse_clock, unit_s

_HEAD_ROWS = 2 * grid.HEAD_ROWS
_FOOTER_ROWS = 20
_HEAD_CHARACTERS = 2_000_000


def text_channels(path: Path, rate: float | None, code_page: str | None) -> Channels:
    text = read_text(path, limits.MAX_BELT_TEXT_BYTES, code_page=code_page).rstrip("\n ")
    lines = text[:_HEAD_CHARACTERS].split("\n", _HEAD_ROWS)[:_HEAD_ROWS]
    opens_with_gap = len(lines) == _HEAD_ROWS and not re.search(r"\d", "".join(lines[-50:]))
    if opens_with_gap:
        later = islice(grid.lines(text), _HEAD_ROWS, None)
        lines += islice((line.rstrip("\n") for line in later if re.search(r"\d", line)), 50)
    delimiter = grid.declared_delimiter(text) or _delimiter(path, lines)
    rows = partial(grid.text_rows, path, text, delimiter, keep_empty=True)
    head = [row for row in islice(rows(), _HEAD_ROWS) if any(row[1])]
    if opens_with_gap:
        head += islice(
            (row for row in islice(rows(), _HEAD_ROWS, None) if any(map(is_value, row[1]))), 50
        )
    if delimiter == " ":
        head = [(number, _with_units_joined(cells)) for number, cells in head]
    layout = find_layout(path, head, lines)
    return _channels(_Columns(path, layout, rows, text, delimiter), rate)


def sheet_channels(path: Path, rate: float | None) -> Channels:
    sheet = max(grid.sheet_rows(path), key=len, default=[])
    layout = find_layout(path, sheet[:_HEAD_ROWS], [])
    return _channels(_Columns(path, layout, lambda: iter(sheet)), rate)


def _with_units_joined(cells: list[str]) -> list[str]:
    """Between spaces, `Time (s)` is one name, and the `#` before a header is none."""
    return re.split(r" (?![(\[])", " ".join(cells).lstrip("#% "))


def _delimiter(path: Path, lines: list[str]) -> str:
    """Judged by the samples, because the lines above them may hold any punctuation."""
    filled = [line.strip(" ") for line in lines if line.strip()]
    body = [line for line in filled if re.search(r"\d", line) and line[0] != "#"]
    body = body[len(body) // 2 :]
    common = [mark for mark in "\t;|, " if 2 * sum(mark in line for line in body) > len(body)]
    if not common or common[0] != ",":
        return (common or ["\t"])[0]

    def value_share(mark: str) -> float:
        cells = [cell.strip('" ') for line in body for cell in line.split(mark) if cell]
        return sum(map(is_value, cells)) / max(len(cells), 1)

    if " " in common and value_share(" ") > value_share(",") and not any(", " in s for s in body):
        return " "
    if not all(re.fullmatch(r"[+-]?\d+(,\d+([eE][+-]?\d+)?)?", line) for line in body):
        return ","
    # 12,5 is one number or two.
    if header := [line for line in filled[: -len(body)] if any(map(is_text, line.split(",")))]:
        if "," in header[-1]:
            return ","
        if not _rises([int(line.split(",")[0]) for line in body]):
            return "\t"
    if _rises([int(line.split(",")[0]) for line in body]):
        return ","
    if any(re.search(r",0\d|^-0,", line) or "," not in line for line in body):
        return "\t"
    raise InputError(
        f"{path}: a row such as {body[0]!r} may be one number with a decimal comma, or two. "
        "Add a header that names each column."
    )


def _rises(values: list[int]) -> bool:
    return all(earlier < later for earlier, later in pairwise(values))


class _Columns:
    """The rows of samples, parsed one column at a time."""

    def __init__(
        self,
        path: Path,
        layout: Layout,
        rows: Callable[[], Iterator[Row]],
        text: str = "",
        delimiter: str = "",
    ) -> None:
        self.path, self.layout = path, layout
        self._all_rows, self._text, self._delimiter = rows, text, delimiter
        self.values = cache(self._values)

    def rows(self) -> Iterator[Row]:
        """Without comments, and without the words and empty rows below the last sample."""
        key = min([*self.layout.times, *self.layout.channels], default=0)
        held: list[Row] = []
        for row in dropwhile(lambda row: row[0] < self.layout.first_row, self._all_rows()):
            cells = row[1]
            if grid.is_comment(cells, key):
                continue
            cell = cells[key] if key < len(cells) else ""
            if not cell[:1].isdigit() and (
                is_text(cell) if cell else not any(map(is_value, cells))
            ):
                if cells[0] == "Interval=":
                    raise InputError(
                        f"{self.path}, row {row[0]}: another block begins. "
                        "Export one block to each file."
                    )
                held.append(row)
                continue
            yield from held
            held.clear()
            yield row
        if len(held) > _FOOTER_ROWS and any(any(cells) for _, cells in held):
            yield from held

    def first_blank_line(self) -> int | None:
        if "\n\n" not in self._text:
            return None
        numbers = pairwise(number for number, _ in self.rows())
        return next((earlier + 1 for earlier, later in numbers if later > earlier + 1), None)

    def row_number(self, index: int) -> int:
        return next(islice(self.rows(), index, None))[0]

    def cells(self, column: int) -> Iterator[str]:
        return (cells[column] for _, cells in self.rows() if column < len(cells))

    def is_clock(self, column: int) -> bool:
        return any(map(is_clock, islice(self.cells(column), 20)))

    def _values(self, column: int) -> Array:
        values = self._plain_values(column)
        return self._any_values(column) if values is None else values

    def _plain_values(self, column: int) -> Array | None:
        """Ten times faster, for rows that are all alike and hold only plain numbers."""
        if not self._text or self._delimiter == " ":
            return None
        above = self._text[:_HEAD_CHARACTERS].split("\n", self.layout.first_row - 1)[:-1]
        if any(line.count('"') % 2 for line in above):  # rows and lines may differ
            return None
        body = self._text[sum(len(line) + 1 for line in above) :]
        marks = body.partition("\n")[0].count(self._delimiter)
        ragged = body.count(self._delimiter) != marks * (body.count("\n") + 1)
        if not body or ragged or "\n\n" in body or '"' in body or "#" in body:
            return None
        if not is_value(body.rpartition("\n")[2].partition(self._delimiter)[0]):  # a footer
            return None
        if self._delimiter != "," and "," in body:
            if "." in body or decimal_mark(self.cells(column)) != ",":
                return None
            body = body.replace(",", ".")
        try:
            lines = grid.lines(body)
            return np.loadtxt(
                lines, delimiter=self._delimiter, usecols=column, comments=None, ndmin=1
            )
        except ValueError:
            return None

    def _any_values(self, column: int) -> Array:
        parse = parse_clock if self.is_clock(column) else self._number_parser(column)
        values, width = array("d"), self.layout.width
        for number, cells in self.rows():
            if width and any(cells[width:]):
                raise InputError(
                    f"{self.path}, row {number}: has {len(cells)} cells where other rows have "
                    f"{width}. Correct the row."
                )
            cell = cells[column] if column < len(cells) else ""
            try:
                values.append(np.nan if cell.lower() in MISSING else parse(cell))
            except ValueError as error:
                raise InputError(
                    f"{self.path}, row {number}: {error}. "
                    "Correct it, or leave the cell empty for a gap."
                ) from None
        return np.array(values)

    def _number_parser(self, column: int) -> Callable[[str], float]:
        mark = decimal_mark(self.cells(column))
        if mark is None:
            mark = decimal_mark(cell for _, cells in islice(self.rows(), 1000) for cell in cells)
            if mark == "," and not any("," in cell for cell in self.cells(column)):
                mark = None
        if mark is None and all("," in cell for cell in self.cells(column) if cell):
            mark = ","  # were they thousands, only the scale would differ
        return partial(parse_number, decimal=mark)


def _channels(columns: _Columns, rate: float | None) -> Channels:
    path, layout = columns.path, columns.layout
    if not layout.times and len(layout.channels) > 1 and layout.width:
        (first, name), *others = layout.channels.items()
        if not is_breathing(name) and _looks_like_time(columns.values(first)):
            layout = replace(layout, times={first: name}, channels=dict(others))
    rate = layout.rate or rate

    def load(index: int) -> Signal:
        column, name = list(layout.channels.items())[index]
        if not layout.times and not (rate and 0 < rate < np.inf):
            raise InputError(
                f"{path}: has no time column and states no rate. "
                f"Set belt_rate to its samples per second, or add a column time_s.{layout.note}"
            )
        samples = columns.values(column)
        if layout.times:
            return on_even_grid(_stamps(columns, layout, name), samples, rate)
        assert rate
        if layout.counter is not None:
            samples = _with_lost_samples(path, samples, columns.values(layout.counter))
        elif blank := columns.first_blank_line():
            warn(path, f"empty lines were skipped, first row {blank}. Write NaN for a lost sample.")
        return Signal(samples, rate)

    return Channels(list(layout.channels.values()), load, layout.note)


def _looks_like_time(values: Array) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool(len(steps) and np.mean(steps >= 0) > 0.98 and np.mean(steps > 0) > 0.5)


def _stamps(columns: _Columns, layout: Layout, channel: str) -> Stamps:
    """Vernier writes a time column for each data set, with the set's name before a colon."""
    data_set = channel.rpartition(":")[0]
    own = [item for item in layout.times.items() if item[1].rpartition(":")[0] == data_set]
    own = own or list(layout.times.items())
    ranked = sorted(own, key=lambda item: unit_s(item[1]) is None)
    # A column such as `Inspiration time (s)` has a time's name but does not rise.
    rising = (item for item in ranked if _looks_like_time(columns.values(item[0])))
    column, name = next(rising, own[0])
    clock = columns.is_clock(column)
    unit = 1.0 if clock else unit_s(name)
    values = columns.values(column)
    return Stamps(columns.path, values, unit, clock or layout.wall_clock, columns.row_number)


def _with_lost_samples(path: Path, samples: Array, counter: Array) -> Array:
    if len(counter) < 2 or not np.all((counter >= 0) & (counter < 2**32)):
        return samples
    steps = np.mod(np.diff(counter), (1 << int(counter.max()).bit_length())).astype(int)
    if np.median(steps) != 1 or not steps.all() or steps.max() == 1:
        return samples
    positions = np.concatenate([[0], np.cumsum(steps)])
    limits.check_length(path, 0, positions[-1], limits.MAX_BELT_SAMPLES)
    filled = np.full(positions[-1] + 1, np.nan)
    filled[positions] = samples
    return filled
