"""A belt in the longest sheet of an xlsx workbook."""

from breathline.io.belts.channels import Channels
from breathline.io.belts.source import BeltSource
from breathline.io.belts.table import any_channels
from breathline.io.belts.text import HEAD_ROWS
from breathline.io.tables import grid

NAME = "xlsx workbook"


def recognises(source: BeltSource) -> bool:
    return grid.is_workbook(source.path, source.head)


def read(source: BeltSource) -> Channels:
    sheet = max(grid.sheet_rows(source.path), key=len, default=[])
    return any_channels(source, sheet, sheet[:HEAD_ROWS])
