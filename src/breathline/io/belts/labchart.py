"""LabChart's text export. Each block, from one start of sampling to its stop, has its own header.

The channel titles leave out the time and date columns, and comments trail the samples.
"""

import re
from dataclasses import replace

from breathline.io.belts.channels import Channels
from breathline.io.belts.layout import Layout, is_value
from breathline.io.belts.source import BeltSource
from breathline.io.belts.stated_rate import stated_rates
from breathline.io.belts.table import table_channels
from breathline.io.belts.text import TextTable

NAME = "LabChart text"

_HEADER = re.compile(r'^(?: *"?[A-Za-z]+=.*\n[\t\n ,;]*?(?= *"?[A-Za-z]+=|^.*\d|\Z))+', re.M)
_COMMENT = re.compile(r'[\t ,;]"?#[*\d].*')


def recognises(source: BeltSource) -> bool:
    return re.search(r'^ *"?(ChannelTitle=|Interval=\t)', source.opening, re.I | re.M) is not None


def read(source: BeltSource) -> Channels:
    text = source.text
    headers = list(_HEADER.finditer(text))
    ends = [*(header.start() for header in headers[1:]), len(text)]
    blocks = [_described(header, end) for header, end in zip(headers, ends, strict=True)]
    chosen = source.chosen_block(blocks)
    header = headers[chosen]
    body = _COMMENT.sub("", text[header.end() : ends[chosen]]).rstrip("\n ")
    table = TextTable(source.path, header[0] + body, rows_above=text.count("\n", 0, header.start()))
    return replace(
        table_channels(replace(source, block=None), table, _layout(table)), blocks=blocks
    )


def _described(header: re.Match[str], end: int) -> str:
    text = header.string
    samples = text.count("\n", header.end(), end - 1) + 1
    rates = stated_rates([[line] for line in header[0].split("\n") if "terval=" in line.lower()])
    words = f"{samples / rates[0]:g} s at {rates[0]:g} Hz" if rates else f"{samples:,} samples"
    if started := re.search(r"ExcelDateTime=.*?(\d+:\d\d:\d\d)", header[0]):
        words += f" from {started[1]}"
    if comment := _COMMENT.search(text, header.end(), end):
        words += f", with the comment {comment[0][1:41].strip()!r}"
    return words


def _layout(table: TextTable) -> Layout:
    head = table.head()
    first_row, cells = next(row for row in head if not row[1][0].endswith("="))
    facts = {row[0].lower(): list(filter(None, row[1:])) for n, row in head if n < first_row}
    titles = facts["channeltitle="]
    width = max(
        i for _, row in head[-50:] if not row[0].endswith("=") for i, c in enumerate(row, 1) if c
    )
    lead = max(width - len(titles), 0)
    rates = stated_rates([["interval", *facts.get("interval=", [])]])
    # The times are seconds or a clock's readings, unless the interval shows another unit.
    times = {i: "time" if rates else "time_s" for i in range(lead) if is_value(cells[i])}
    wall_clock = facts.get("timeformat=") == ["TimeOfDay"]
    channels = dict(enumerate(titles, lead))
    return Layout(
        first_row, channels, times, rate=rates[0] if rates else None, wall_clock=wall_clock
    )
