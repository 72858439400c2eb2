"""OpenSignals text (PLUX, BITalino): a line of JSON describes each device's columns."""

import json

from breathline.io.belts.channels import Channels
from breathline.io.belts.layout import Layout
from breathline.io.belts.source import BeltSource
from breathline.io.belts.table import table_channels
from breathline.io.belts.text import TextTable
from breathline.io.tables import grid

NAME = "OpenSignals text"


def recognises(source: BeltSource) -> bool:
    return source.opening.startswith("#") and "OpenSignals" in source.opening.partition("\n")[0]


def read(source: BeltSource) -> Channels:
    description = next(line for line in grid.lines(source.text) if "{" in line)
    devices = json.loads(description.strip("#\t \n")).values()
    channels, offset = {}, 0
    for device in sorted(devices, key=lambda device: device.get("position", 0)):
        # Analogue channels come last, and the user may have changed their labels.
        first = offset + len(device["column"]) - len(device["label"])
        labelled = zip(device["label"], device["sensor"], strict=False)
        for column, (label, sensor) in enumerate(labelled, first):
            channels[column] = f"{label} ({sensor})"
        offset += len(device["column"])
    lines = enumerate(grid.lines(source.text), 1)
    first_row = next(
        n for n, line in lines if line.strip() and not grid.is_comment(line.split(), 0)
    )
    counter = 0 if "nSeq" in device["column"] else None
    layout = Layout(first_row, channels, counter=counter, rate=float(device["sampling rate"]))
    return table_channels(source, TextTable(source.path, source.text), layout)
