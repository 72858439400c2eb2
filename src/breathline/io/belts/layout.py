"""Where the samples stand in a belt's text file or sheet, and what its header says of them."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from breathline.errors import InputError
from breathline.io.numbers import parse_number
from breathline.io.tables.grid import Row
from breathline.io.times import UNITS_S, is_clock, unit_s, words

MISSING = frozenset(
    ("", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "?", "-", "--", ".")
) | {"inf", "+inf", "-inf", "infinity", "-infinity", "\u2013", "\u2014"}
"""Cells, in lower case, that stand for a lost sample."""

_TIME_WORDS = {
    *("time", "times", "timestamp", "timestamps", "datetime", "timeframe", "elapsed", "clock"),
    *("unix", "unixtime", "epoch", "utc", "zeit", "temps", "tiempo", "tempo", "tijd", "tid"),
}
_COUNTERS = {"", "index", "idx", "n", "no", "nr", "row", "sample", "samples", "nseq", "frame"} | {
    *("unnamed 0", "sample index", "sample number", "sample no", "counter", "count", "id")
}
_UNIT = re.compile(
    r"[(\[].*[)\]]|[mu\u00b5\u03bck]?(V|N|L|Ohm)|Volts?|a\.?u\.?|%|bpm|[cm]m|-|", re.I
)
_STATED_RATE = re.compile(
    r"\b(?:sampl\w*[ _]?(?:rate|freq\w*)|fs)\W*(?:hz\W*)?(\d+(?:[.,]\d+)?) *(k(?=hz))?", re.I
)


@dataclass(frozen=True)
class Layout:
    first_row: int
    """The number of the first row of samples."""
    channels: dict[int, str]
    """The name of each column that may hold a signal."""
    times: dict[int, str] = field(default_factory=dict)
    """The name of each column of times."""
    counter: int | None = None
    """A column that counts samples and wraps around, from which lost ones can be told."""
    rate: float | None = None
    wall_clock: bool = False
    width: int | None = None
    """If set, a cell beyond this many is an error."""
    note: str = ""
    """Names the columns that were passed over because they hold text."""


def is_value(cell: str) -> bool:
    try:
        parse_number(cell, ".")
    except ValueError:
        return is_clock(cell)
    return True


def is_text(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_value(cell)


def find_layout(path: Path, head: list[Row], lines: list[str]) -> Layout:
    """From a file's first rows and, if it is text, the same as raw lines."""
    try:
        if lines and "OpenSignals" in lines[0] and lines[0].startswith("#"):
            return _opensignals(lines)
        if any(cells[0] == "ChannelTitle=" for _, cells in head):
            return _labchart(head)
        if head and head[0][1][0] == "Vernier Format 2":
            return _plain(path, _without_short_names(head))
        if len(lines) > 2 and re.fullmatch(r"\d+ channels?", lines[2].strip()):
            return _acqknowledge(head, lines)
    except (ArithmeticError, AttributeError, LookupError, StopIteration, TypeError, ValueError):
        raise InputError(
            f"{path}: the recorder's header is incomplete or no samples follow it. "
            "Export the file again."
        ) from None
    return _plain(path, head)


def _opensignals(lines: list[str]) -> Layout:
    devices = json.loads(lines[1].strip("#\t ")).values()
    channels, offset = {}, 0
    for device in sorted(devices, key=lambda device: device.get("position", 0)):
        # Analogue channels come last, and the user may have changed their labels.
        first = offset + len(device["column"]) - len(device["label"])
        for index, (label, sensor) in enumerate(
            zip(device["label"], device["sensor"], strict=False)
        ):
            channels[first + index] = f"{label} ({sensor})"
        offset += len(device["column"])
    first_row = next(i for i, line in enumerate(lines, 1) if line.strip() and line[0] != "#")
    rate = float(device["sampling rate"])
    return Layout(first_row, channels, counter=0 if "nSeq" in device["column"] else None, rate=rate)


def _labchart(head: list[Row]) -> Layout:
    """The titles leave out the time and date columns, and comments trail the samples."""
    first_row, cells = next(row for row in head if not row[1][0].endswith("="))
    facts = {
        cells[0]: list(filter(None, cells[1:])) for number, cells in head if number < first_row
    }
    titles = facts["ChannelTitle="]
    width = max(i for i, cell in enumerate(cells, 1) if cell and not cell.startswith("#"))
    lead = max(width - len(titles), 0)
    times = {i: "time_s" for i in range(lead) if is_value(cells[i])}
    rate = None
    if interval := facts.get("Interval="):
        rate = _rate_of_step(interval[0])
    wall_clock = facts.get("TimeFormat=") == ["TimeOfDay"]
    return Layout(first_row, dict(enumerate(titles, lead)), times, None, rate, wall_clock)


def _without_short_names(head: list[Row]) -> list[Row]:
    """Logger Pro writes three title rows, then names, perhaps short names, and units."""
    first = next(i for i, (_, cells) in enumerate(head) if i > 3 and is_value(cells[0]))
    (number, names), *others = head[3:first]
    units = [*(others[-1][1] if others else []), *[""] * len(names)]
    joined = [f"{n} ({u})" if n and u else n for n, u in zip(names, units, strict=False)]
    return [(number, joined), *head[first:]]


def _acqknowledge(head: list[Row], lines: list[str]) -> Layout:
    """A name and a unit for each channel, a row of CH1, CH2, ..., and one of sample counts."""
    count = int(lines[2].split()[0])
    names = [line.strip() for line in lines[3 : 3 + 2 * count : 2]]
    (_, titles), (_, counts), (second, _), *_ = (row for row in head if row[0] > 3 + 2 * count)
    lead = int(not titles[0].startswith("CH"))
    has_counts = all(cell.isdigit() and int(cell) > 1 for cell in counts[lead : lead + count])
    first_row = second if has_counts else second - 1
    return Layout(first_row, dict(enumerate(names, lead)), rate=_rate_of_step(lines[1]))


def _rate_of_step(text: str) -> float:
    number, unit = text.split(maxsplit=1)
    return round(1 / (float(number.replace(",", ".")) * (unit_s(unit) or 1)), 9)


def _plain(path: Path, head: list[Row]) -> Layout:
    body = [cells for _, cells in head if any(map(is_value, cells))]
    body = body[len(body) // 2 :]
    if not body:
        raise InputError(f"{path}: has no rows of numbers. Check that it is the belt's file.")
    votes: Counter[int] = Counter()
    for cells in body:
        votes.update({i: is_value(cell) - is_text(cell) for i, cell in enumerate(cells)})
    numeric = sorted(i for i, vote in votes.items() if vote > 0)
    if not numeric:
        raise InputError(f"{path}: has no column of numbers. Check that it is the belt's file.")
    width = numeric[-1] + 1

    def is_data(cells: list[str]) -> bool:
        own = [cells[i] for i in numeric if i < len(cells)]
        return bool(own) and not is_text(own[0]) and (bool(own[0]) or not any(map(is_text, own)))

    # A lone number or date above the header is a title.
    first = next(
        (
            i
            for i, ((_, cells), (_, following)) in enumerate(pairwise([*head, (0, body[-1])]))
            if is_data(cells)
            and (is_data(following) or (width > 1 and all(cells[:2]) and len(cells) >= width))
        ),
        len(head) - 1,
    )
    if first + 1 < len(head) and _numbers_columns(head[first][1], head[first + 1][1]):
        first, head = 0, head[first + 1 :]
    if first > 1 and any(map(is_value, head[first - 1][1])):
        header = head[first - 2][1]
        if sum(map(is_text, header)) >= max(width, 2):  # so a first row with a faulty cell
            first -= 1
    above = [cells for _, cells in head[:first]]
    names = _names(path, head[:first], width, numeric)
    stated = _STATED_RATE.search("\n".join(" ".join(cells) for cells in above))
    rate = float(stated[1].replace(",", ".")) * (1000 if stated[2] else 1) if stated else None
    channels, times, worded = {}, {}, []
    for i in range(max(len(names), width)):
        name = names[i] if i < len(names) else ""
        column = [cells[i] for cells in body if i < len(cells)]
        if i in numeric and (_names_time(name) or any(map(is_clock, column))):
            times[i] = name
        elif i in numeric and names and len(numeric) > 1 and _counts_rows(name, column):
            continue
        elif i in numeric or (name and votes[i] == 0):  # a belt may begin with a gap
            channels[i] = name
        elif name:
            worded.append(f"{name!r} (such as {next(filter(is_text, column))[:30]!r})")
    note = f" These columns hold text, not plain numbers: {', '.join(worded[:5])}." * bool(worded)
    widest = max(len(names), Counter(map(len, body)).most_common(1)[0][0])
    return Layout(head[first][0], channels, times, rate=rate or None, width=widest, note=note)


def _numbers_columns(cells: list[str], following: list[str]) -> bool:
    """Whether a row is the 0, 1, ... that pandas writes above unnamed columns of decimals."""
    names = cells if cells[0] else cells[1:]
    counted = names == [str(i) for i in range(len(names))]
    return len(cells) > 1 and counted and all("." in cell for cell in following[-len(names) :])


def _names(path: Path, above: list[Row], width: int, numeric: list[int]) -> list[str]:
    """The header, with the units from a row below it. Empty if there is no header."""
    rows = [
        (number, [cells[0].lstrip("#% "), *cells[1:]])
        for number, cells in above
        if not _STATED_RATE.search(" ".join(cells)) and re.search(r"\w", "".join(cells))
    ]
    if len(numeric) > 1:  # a title fills one cell; a header may leave the row numbers unnamed
        rows = [row for row in rows if any(row[1][1:])]
    if not rows:
        return []
    number, names = rows[-1]
    if len(rows) > 1 and all(_UNIT.fullmatch(cell) or cell in UNITS_S for cell in names):
        units, (number, names) = names, rows[-2]
        units = units + [""] * len(names)
        names = [f"{n} ({u.strip('()[]')})" if u else n for n, u in zip(names, units, strict=False)]
    if len(names) < width:
        raise InputError(
            f"{path}, row {number}: the header has {len(names)} names for {width} columns. "
            "Name every column. With decimal commas, separate the columns by semicolons."
        )
    return names


def _names_time(name: str) -> bool:
    parts = words(name.rpartition(":")[2]) or words(name)
    bare = bool(parts) and all(part in UNITS_S or part in ("t", "ts") for part in parts)
    return bare or bool(_TIME_WORDS.intersection(words(name)))


def _counts_rows(name: str, column: list[str]) -> bool:
    if " ".join(words(name)) not in _COUNTERS or not all(map(str.isdecimal, column)):
        return False
    return all(int(later) - int(earlier) == 1 for earlier, later in pairwise(column))
