"""Siemens physiology logs with a row for each sample, as CMRR's sequences write them.

A row holds the tics of 2.5 ms since midnight, the channel, the value and perhaps a trigger's name.
In the older form, the header names the one channel.
"""

import re
from array import array

import numpy as np

from breathline.errors import InputError
from breathline.io.belts.channels import Channels
from breathline.io.belts.source import BeltSource
from breathline.io.belts.time_axis import Stamps, Timed, in_seconds
from breathline.io.tables import grid

NAME = "Siemens physiology log (tics)"

_TIC_S = 0.0025
_HEADER = re.compile(r"^\W*(?:ACQ_)?TIME_TICS\W+(\w+)", re.I | re.M)
_ROW = re.compile(r"\W*(\d+)\W+?(?:([A-Za-z]\w*)\W+?)?(-?\d+)(?:\W+[A-Za-z].*|\W*)", re.S)


def recognises(source: BeltSource) -> bool:
    return bool(_HEADER.search(source.opening)) or "ACQ_START_TICS" in source.opening


def read(source: BeltSource) -> Channels:
    path = source.path
    rows: dict[str, array[int]] = {}
    named = None
    for number, line in enumerate(grid.lines(source.text), 1):
        if named and (row := _ROW.fullmatch(line)):
            rows.setdefault(row[2] or named, array("q")).extend((number, int(row[1]), int(row[3])))
        elif header := _HEADER.match(line):
            named = header[1]
        elif "ACQ_START_TICS" in line:  # the times of the scans follow
            named = None
        elif named and line.endswith("\n") and re.match(r"\s*\d", line) and "TRIG" not in line:
            raise InputError(
                f"{path}, row {number}: {line.strip()[:40]!r} is not a time, a channel and a "
                "value. Correct it, or copy the log again."
            )
    if not rows:
        raise InputError(f"{path}: holds no samples. The belt is in the log named _RESP.log.")

    def load(index: int) -> Timed:
        numbers, tics, values = np.array(list(rows.values())[index], float).reshape(-1, 3).T
        stamps = Stamps(path, tics, _TIC_S, True, lambda i: int(numbers[i]))
        return in_seconds(stamps, values, source.rate)

    return Channels(list(rows), load)
