"""The numbers in the columns of a belt's table."""

from array import array
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import dropwhile, islice, pairwise
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.io.belts.layout import MISSING, Layout, is_text, is_value
from breathline.io.belts.text import HEAD_CHARACTERS, TextTable
from breathline.io.numbers import decimal_mark, parse_number
from breathline.io.tables import grid
from breathline.io.tables.grid import Row
from breathline.io.times import is_clock, parse_clock

_FOOTER_ROWS = 20


class Columns:
    """The rows of samples, parsed one column at a time."""

    def __init__(self, path: Path, layout: Layout, table: TextTable | list[Row]) -> None:
        """`table` is text, or the rows of a sheet."""
        self.path, self.layout = path, layout
        self._all_rows: Callable[[], Iterator[Row]]
        if isinstance(table, TextTable):
            self._all_rows, self._text, self._delimiter = table.rows, table.text, table.delimiter
            self._header_lines = layout.first_row - 1 - table.rows_above
        else:
            self._all_rows, self._text, self._delimiter = table.__iter__, "", ""
        self.values = cache(self._values)

    def rows(self) -> Iterator[Row]:
        """Without comments, and without the words and empty rows below the last sample."""
        key = min([*self.layout.times, *self.layout.channels], default=0)
        is_wide = max([*self.layout.times, *self.layout.channels], default=0) > 0
        held: list[Row] = []
        for row in dropwhile(lambda row: row[0] < self.layout.first_row, self._all_rows()):
            cells = row[1]
            if grid.is_comment(cells, key) or (cells == [""] and is_wide):
                continue
            cell = cells[key] if key < len(cells) else ""
            if not cell[:1].isdigit() and (
                is_text(cell) if cell else not any(map(is_value, cells))
            ):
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
        values = self._any_values(column) if values is None else values
        self._refuse_thousands_as_decimals(column, values)
        return values

    def _refuse_thousands_as_decimals(self, column: int, values: Array) -> None:
        """Counts that go from 998 to 1.002, where nothing shows the point to be a decimal one."""
        sizes = np.abs(values[np.isfinite(values)])
        is_whole = sizes == sizes.round()
        if is_whole.all() or sizes[~is_whole].max() >= 100 or not 100 <= sizes.max() < 1000:
            return
        is_bare = any(cell.lstrip("+-").isdigit() and len(cell) > 2 for cell in self.cells(column))
        if is_bare and self._decimal_mark(column) is None:
            cell = next(cell for cell in self.cells(column) if "." in cell or "," in cell)
            raise InputError(
                f"{self.path}: {cell!r} stands among whole numbers such as {sizes.max():g}, so it "
                "may mean thousands. Save the file without thousands separators."
            )

    def _plain_values(self, column: int) -> Array | None:
        """Ten times faster, for rows that are all alike and hold only plain numbers."""
        if not self._text or self._delimiter == " ":
            return None
        above = self._text[:HEAD_CHARACTERS].split("\n", self._header_lines)[:-1]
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
            if width and any(cells[width:]) and not "".join(cells[width:]).startswith("#"):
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

    def _decimal_mark(self, column: int) -> str | None:
        others = (cell for _, cells in islice(self.rows(), 1000) for cell in cells)
        return decimal_mark(self.cells(column)) or decimal_mark(others)

    def _number_parser(self, column: int) -> Callable[[str], float]:
        mark = self._decimal_mark(column)
        if mark is None and all("," in cell for cell in self.cells(column) if cell):
            mark = ","  # were they thousands, only the scale would differ
        return partial(parse_number, decimal=mark)
