"""Sonic Visualiser's layers: .svl files, and CSV without a header.

The CSV of a region is `time, value, duration, label`, and so must not pass for start and end.
"""

import re

from breathline.errors import InputError
from breathline.io.events.header import Column, checked_span, each_row, is_time, span_reader
from breathline.io.events.source import LabelSource
from breathline.io.events.tiers import Event, Tier

NAME = "Sonic Visualiser layer"

_TIME = re.compile(r"\d+\.\d{9}")


def recognises(source: LabelSource) -> bool:
    """It writes times to the nanosecond, and no such time stands in its second column."""
    if source.has_xml_root("sv"):
        return True
    return bool(source.rows) and all(
        _TIME.fullmatch(cells[0]) and not _TIME.fullmatch(Column(1).cell(cells))
        for _, cells in source.rows
    )


def read(source: LabelSource) -> list[Tier]:
    events = _from_xml(source) if source.has_xml_root("sv") else _from_rows(source)
    return [Tier("", events, is_label_column=True)]


def _from_rows(source: LabelSource) -> list[Event]:
    columns = {"start": Column(0)}
    if all(is_time(Column(2).cell(cells)) for _, cells in source.rows):
        columns["duration"] = Column(2)
    span = span_reader(source.rows, columns)

    def event(cells: list[str]) -> Event:
        return *span(cells), next((cell for cell in cells if cell and not is_time(cell)), "")

    return each_row(source.path, source.rows, event)


def _from_xml(source: LabelSource) -> list[Event]:
    root, events = source.xml, []
    try:
        (rate,) = {float(model.attrib["sampleRate"]) for model in root.iter("model")}
        (layer,) = root.iter("dataset")
        for point in layer.iter("point"):
            first = int(point.attrib["frame"])
            span = checked_span(first / rate, (first + int(point.get("duration", 0))) / rate)
            events.append((*span, point.get("label", "").strip()))
    except (ArithmeticError, KeyError, ValueError):
        raise InputError(
            f"{source.path}: does not hold exactly one whole layer of instants or regions. "
            "Use File > Export Annotation Layer."
        ) from None
    return events
