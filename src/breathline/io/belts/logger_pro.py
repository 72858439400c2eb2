"""Vernier's Logger Pro text: three title rows, then names, perhaps short names, and units."""

from breathline.io.belts.channels import Channels
from breathline.io.belts.layout import is_value
from breathline.io.belts.source import BeltSource
from breathline.io.belts.table import any_channels
from breathline.io.belts.text import TextTable

NAME = "Vernier Logger Pro text"


def recognises(source: BeltSource) -> bool:
    return source.opening.lstrip('"\n ').startswith("Vernier Format 2")


def read(source: BeltSource) -> Channels:
    table = TextTable(source.path, source.text)
    head = table.head()
    first = next(i for i, (_, cells) in enumerate(head) if i > 3 and is_value(cells[0]))
    (number, names), *others = head[3:first]
    units = [*(others[-1][1] if others else []), *[""] * len(names)]
    joined = [f"{n} ({u})" if n and u else n for n, u in zip(names, units, strict=False)]
    return any_channels(source, table, [(number, joined), *head[first:]])
