"""A GE scanner's RESPData files: one sample in each row, and nothing else but the file's name."""

import re
from dataclasses import replace

from breathline.io.belts.channels import Channels
from breathline.io.belts.layout import Layout
from breathline.io.belts.source import BeltSource
from breathline.io.belts.table import table_channels
from breathline.io.belts.text import TextTable
from breathline.io.files import warn

NAME = "GE RESPData"

_RATE_HZ = 25.0


def recognises(source: BeltSource) -> bool:
    is_named = source.path.name.lower().startswith("respdata_")
    return is_named and re.match(r"( *-?\d+(\.\d*)? *\n){3}", source.opening) is not None


def read(source: BeltSource) -> Channels:
    if not source.rate:
        warn(
            source.path,
            f"states no rate, so GE's usual {_RATE_HZ:g} Hz was used. Set belt_rate to confirm it.",
        )
        source = replace(source, rate=_RATE_HZ)
    table = TextTable(source.path, source.text, "\t")
    return table_channels(source, table, Layout(1, {0: "RESP"}, width=1))
