"""A belt in the longest sheet of an xlsx workbook."""

from breathline.io.belts.channels import Channels
from breathline.io.belts.source import Source
from breathline.io.belts.table import any_channels
from breathline.io.belts.text import HEAD_ROWS
from breathline.io.tables import grid

NAME = "xlsx workbook"


def recognises(source: Source) -> bool:
    return grid.is_workbook(source.path, source.head)


def read(source: Source) -> Channels:
    sheet = max(grid.sheet_rows(source.path), key=len, default=[])
    return any_channels(source, sheet, sheet[:HEAD_ROWS])
