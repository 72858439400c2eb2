"""The cells of delimited text or of a workbook, row by row, before any meaning is given to them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from breathline.errors import InputError
from breathline.io import limits
from breathline.io.files import check_size

Row = tuple[int, list[str]]
"""The row number that a user sees, and the trimmed cells."""

DELIMITERS = "\t;,|"
HEAD_ROWS = 200
"""How far down a header is looked for."""

_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_DECLARED = re.compile(r'"?sep=([\t;,|:])"?\s*\n', re.IGNORECASE)
_SHEET_ERROR = re.compile(r"#N/A|#NV|#[A-Z/0]+[!?]")
_BLANKS = " \t\n\u00a0\u202f\u2009\u3000\u200b\u200e\u200f"


def lines(text: str) -> Iterator[str]:
    """One at a time, since a list of them takes several times the text's memory."""
    return map(re.Match.group, _LINE.finditer(text))


def declared_delimiter(text: str) -> str | None:
    """From the first line `sep=;` that Excel understands."""
    return match.group(1) if (match := _DECLARED.match(text)) else None


def text_rows(
    path: Path, text: str, delimiter: str, strict: bool = True, keep_empty: bool = False
) -> Iterator[Row]:
    """The rows that hold something or, with `keep_empty`, all but blank lines.

    A space as the delimiter stands for any run of blanks.
    """
    source = lines(text if text.endswith("\n") else f"{text}\n")
    if delimiter == " ":
        source = (line.replace("\t", " ").strip() for line in source)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    number = ended = 0
    try:
        for number, cells in enumerate(reader, 1):
            if strict and len(cells) > limits.MAX_COLUMNS:
                raise _too_wide(path, number)
            if strict and reader.line_num > ended + 1 and _swallows_rows(cells, delimiter):
                number -= 1
                raise csv.Error
            ended = reader.line_num
            cells = [cell.strip(_BLANKS) for cell in cells]
            if (any(cells) or (keep_empty and cells)) and not (
                number == 1 and _DECLARED.match(text)
            ):
                yield number, cells
    except csv.Error:
        if strict:
            raise InputError(
                f"{path}, row {number + 1}: a cell does not end. "
                "Look for a quotation mark that is never closed."
            ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell ran on to the end of the file, taking whole rows with it."""
    return cells[-1].endswith("\n") and delimiter in cells[-1].partition("\n")[2]


def is_comment(cells: list[str], key: int) -> bool:
    """A row that starts with `#`, unless that begins a spreadsheet's error or a data row's id."""
    if not cells[0].startswith("#") or _SHEET_ERROR.fullmatch(cells[0]):
        return False
    return not (0 < key < len(cells) and re.match(r"-?\.?\d", cells[key]))


def _too_wide(path: Path, number: int) -> InputError:
    return InputError(
        f"{path}, row {number}: has more than {limits.MAX_COLUMNS:,} columns, which is the limit. "
        "Put one recording or sample in each row."
    )


def rank_delimiters(path: Path, text: str, candidates: str = DELIMITERS) -> list[str]:
    """The likely delimiters, first that which cuts most rows into one same number of cells."""
    if declared := declared_delimiter(text):
        return [declared]

    def agreeing_rows(delimiter: str) -> int:
        rows = islice(text_rows(path, text[:1_000_000], delimiter, strict=False), HEAD_ROWS)
        widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
        return max(widths.values(), default=0)

    return sorted(candidates, key=agreeing_rows, reverse=True)


def is_workbook(path: Path, head: bytes) -> bool:
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path}: is an old (.xls) or password-protected workbook. Save it as .xlsx or CSV."
        )
    return head.startswith(b"PK\x03\x04")


def sheet_rows(path: Path) -> Iterator[list[Row]]:
    """The rows of each visible sheet that has any. A formula gives its stored result."""
    import warnings
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
        check_size(path, unpacked_bytes, limits.MAX_TABLE_BYTES)
        with path.open("rb") as file:
            # openpyxl warns of styles and extensions that it drops, none of which is a value.
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    with warnings.catch_warnings(action="ignore"):
                        rows = list(_rows_of_sheet(path, sheet))
                    if rows:
                        yield rows
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, zlib or the XML
        raise InputError(
            f"{path}: is not a readable xlsx workbook ({error}). Save it again as .xlsx or CSV."
        ) from None


def _rows_of_sheet(path: Path, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state a wrong size
    total = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        total += len(row)
        check_count(path, number, total)
        cells = [_cell_text(cell) for cell in row]
        if any(cells[limits.MAX_COLUMNS :]):
            raise _too_wide(path, number)
        if any(cells):
            yield number, cells[: limits.MAX_COLUMNS]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # the id that the user sees, such as 007
    return str(value).strip(_BLANKS)


def check_count(path: Path, rows: int, cells: int = 0) -> None:
    if rows > limits.MAX_ROWS or cells > limits.MAX_CELLS:
        raise InputError(
            f"{path}: is over the limit of {limits.MAX_ROWS:,} rows or {limits.MAX_CELLS:,} "
            "cells. Check that it is the right file, or split it."
        )
