"""A belt's text, cut into rows of cells."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise
from pathlib import Path

from breathline.errors import InputError
from breathline.io.belts.layout import is_text, is_value
from breathline.io.files import check_line_lengths
from breathline.io.tables import grid
from breathline.io.tables.grid import Row

HEAD_ROWS = 2 * grid.HEAD_ROWS
HEAD_CHARACTERS = 2_000_000


class TextTable:
    def __init__(
        self, path: Path, text: str, delimiter: str | None = None, rows_above: int = 0
    ) -> None:
        """`rows_above` counts the rows of the file before `text`, for messages."""
        check_line_lengths(path, text)
        self.path, self.text, self.rows_above = path, text, rows_above
        lines = text[:HEAD_CHARACTERS].split("\n", HEAD_ROWS)[:HEAD_ROWS]
        self._opens_with_gap = len(lines) == HEAD_ROWS and not re.search(
            r"\d", "".join(lines[-50:])
        )
        if self._opens_with_gap:
            later = islice(grid.lines(text), HEAD_ROWS, None)
            lines += islice((line.rstrip("\n") for line in later if re.search(r"\d", line)), 50)
        self.delimiter = delimiter or grid.declared_delimiter(text) or _delimiter(path, lines)

    def rows(self) -> Iterator[Row]:
        rows = grid.text_rows(self.path, self.text, self.delimiter, keep_empty=True)
        return ((n + self.rows_above, cells) for n, cells in rows) if self.rows_above else rows

    def head(self) -> list[Row]:
        """The first rows that are not empty, and enough of them to show some samples."""
        head = [row for row in islice(self.rows(), HEAD_ROWS) if any(row[1])]
        if self._opens_with_gap:
            later = islice(self.rows(), HEAD_ROWS, None)
            head += islice((row for row in later if any(map(is_value, row[1]))), 50)
        if self.delimiter == " ":
            return [(number, _with_units_joined(cells)) for number, cells in head]
        return head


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
