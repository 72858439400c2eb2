"""Philips' SCANPHYSLOG: `#` lines, the last of which names the columns, and no stated rate."""

import re
from dataclasses import replace

from breathline.io.belts.channels import Channels
from breathline.io.belts.layout import Layout
from breathline.io.belts.source import BeltSource
from breathline.io.belts.table import table_channels
from breathline.io.belts.text import TextTable
from breathline.io.files import warn

NAME = "Philips SCANPHYSLOG"

_HEADER = re.compile(r"^#\s*(v1raw\s.*)\n", re.M)
_WIRELESS_HZ = 496.0


def recognises(source: BeltSource) -> bool:
    return _HEADER.search(source.opening) is not None


def read(source: BeltSource) -> Channels:
    header = next(_HEADER.finditer(source.opening))
    names = header[1].split()
    above = source.opening.count("\n", 0, header.end())
    table = TextTable(source.path, source.text[header.end() :], " ", above)
    if not source.rate:
        warn(
            source.path,
            f"states no rate, so that of wireless sensors was used, {_WIRELESS_HZ:g} Hz. "
            "Set belt_rate to confirm it, or to 500 for wired sensors.",
        )
        source = replace(source, rate=_WIRELESS_HZ)
    # The marks are bit flags in hexadecimal.
    channels = {i: name for i, name in enumerate(names) if not name.startswith("mark")}
    return table_channels(source, table, Layout(above + 1, channels, width=len(names)))
