"""Tables of text whose columns have names, such as manifests."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from breathline.errors import InputError
from breathline.io import limits
from breathline.io.files import read_head, read_text, warn
from breathline.io.tables import grid
from breathline.io.tables.grid import Row


@dataclass(frozen=True)
class Table:
    path: Path
    columns: list[str]
    """Trimmed, in lower case."""
    rows: list[dict[str, str]]
    """Trimmed text under every column; an empty cell is an empty string."""
    lines: list[int]
    """For each row, the number that a spreadsheet shows beside it."""


def read_table(path: Path | str, expect: Sequence[str] = (), code_page: str | None = None) -> Table:
    """Read a table whose header is the first row with the most of the names in `expect`.

    Expected columns may still be missing: the caller knows which it needs and how to say so.
    """
    path = Path(path)
    if grid.is_workbook(path, read_head(path)):
        return table_from(path, grid.sheet_rows(path), expect)
    text = read_text(path, limits.MAX_TABLE_BYTES, code_page=code_page)
    return table_from(path, text_readings(path, text), expect)


def text_readings(path: Path, text: str) -> Iterator[Iterator[Row]]:
    grid.check_count(path, text.count("\n"))
    return (grid.text_rows(path, text, mark) for mark in grid.rank_delimiters(path, text))


def table_from(path: Path, readings: Iterable[Iterable[Row]], expect: Sequence[str]) -> Table:
    """Of several readings of a file (its sheets, or by each delimiter), the one that fits best."""
    wanted = {name.lower() for name in expect}
    best: tuple[int, Iterator[Row]] | None = None
    for rows in map(iter, readings):
        head = list(islice(rows, grid.HEAD_ROWS))
        if not head:
            break
        hits = [len(wanted.intersection(map(_name, cells))) for _, cells in head]
        first = hits.index(max(hits)) if any(hits) else _first_wide_row(head)
        if best is None or max(hits) > best[0]:
            best = max(hits), chain(head[first:], rows)
        if max(hits) >= min(len(wanted), 2):
            break
    if best is None:
        raise InputError(f"{path}: has no rows. It needs a header and a row for each entry.")
    return _fill(path, best[1])


def _name(cell: str) -> str:
    return cell.lstrip("# ").lower()


def _first_wide_row(head: list[Row]) -> int:
    """A title fills one cell, a header more."""
    return next((i for i, (_, cells) in enumerate(head) if sum(map(bool, cells)) > 1), 0)


def _fill(path: Path, source: Iterator[Row]) -> Table:
    header_line, header = next(source)
    names = [_name(cell) for cell in header]
    for name, count in Counter(names).items():
        if name and count > 1:
            raise InputError(
                f"{path}, row {header_line}: the column {name!r} appears {count} times. "
                "Rename or remove the extra ones."
            )
    width = len(names)
    unnamed = [i for i in range(1, width) if not names[i]]  # the first may be pandas' row numbers
    rows, lines = [], []
    for line, cells in source:
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        elif any(cells[width:]):
            raise InputError(
                f"{path}, row {line}: has {len(cells)} cells under a header of {width}. "
                "Name every column, and put quotation marks around a cell with a comma in it."
            )
        if cells[0].startswith("#") and width > 1 and not any(cells[1:]):
            continue
        if cells[0] == header[0] and cells == header:  # files that were joined end to end
            continue
        row = dict(zip(names, cells, strict=False))
        row.pop("", None)
        if unnamed and any(cells[i] for i in unnamed):
            warn(path, f"cells under no column name were ignored, first in row {line}.")
            unnamed = []
        rows.append(row)
        lines.append(line)
        grid.check_count(path, len(rows), len(rows) * width)
    return Table(path, [name for name in names if name], rows, lines)
