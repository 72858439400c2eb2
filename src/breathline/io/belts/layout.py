"""Where the samples stand in a belt's text file or sheet, and what its header says of them."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from breathline.errors import InputError
from breathline.io.belts.stated_rate import stated_rates
from breathline.io.belts.time_axis import unix_unit_s
from breathline.io.numbers import decimal_mark, parse_number
from breathline.io.tables.grid import Row
from breathline.io.times import UNITS_S, is_clock, words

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
    r"[(\[].*[)\]]|[mu\u00b5\u03bck]?(V|N|L|Ohm)|Volts?|a\.?u\.?|%|bpm|[cm]m|-|"
    r"\d+ ?(SPS|Hz)|hh:mm:ss\S*|",
    re.I,
)
_SAMPLE_COUNTS = re.compile(r"(\s*\d+ samples)+\s*", re.I)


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
    """As the file states it."""
    wall_clock: bool = False
    start_s: float = 0.0
    """The time of the first sample, if there is no column of times."""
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


def find_layout(path: Path, head: list[Row]) -> Layout:
    """From the first rows of a table that no recorder's format describes."""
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
        if is_text(cells[0]) and not any(row[0] for row in body):  # `Samples, 640` in a header
            return False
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
    rates = stated_rates(above, decimal_mark(cell for cells in body for cell in cells))
    channels, times, worded = {}, {}, []
    for i in range(max(len(names), width)):
        name = names[i] if i < len(names) else ""
        column = [cells[i] for cells in body if i < len(cells)]
        if i in numeric and (names_time(name) or any(map(is_clock, column)) or _is_unix(column)):
            times[i] = name
        elif i in numeric and names and len(numeric) > 1 and _counts_rows(name, column):
            continue
        elif i in numeric or (name and votes[i] == 0):  # a belt may begin with a gap
            channels[i] = name
        elif name:
            worded.append(f"{name!r} (such as {next(filter(is_text, column))[:30]!r})")
    note = f" These columns hold text, not plain numbers: {', '.join(worded[:5])}." * bool(worded)
    if len(rates) > 1:
        note += f" It states several rates: {', '.join(f'{rate:g}' for rate in rates)} Hz."
    rate = rates[0] if len(rates) == 1 else None
    widest = max(len(names), Counter(map(len, body)).most_common(1)[0][0])
    return Layout(head[first][0], channels, times, rate=rate, width=widest, note=note)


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
        if re.search(r"\w", "".join(cells))
        and not (stated_rates([cells]) or _SAMPLE_COUNTS.fullmatch(" ".join(cells)))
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


def names_time(name: str) -> bool:
    parts = words(name.rpartition(":")[2]) or words(name)
    bare = bool(parts) and all(part in UNITS_S or part in ("t", "ts") for part in parts)
    return bare or bool(_TIME_WORDS.intersection(words(name)))


def _is_unix(column: list[str]) -> bool:
    """Whether a column, whatever its name, holds rising Unix times."""
    try:
        values = [float(cell.replace(",", ".")) for cell in column]
    except ValueError:
        return False
    if len(values) < 10 or any(later < earlier for earlier, later in pairwise(values)):
        return False
    return unix_unit_s(values[0], (values[-1] - values[0]) / len(values)) is not None


def _counts_rows(name: str, column: list[str]) -> bool:
    if " ".join(words(name)) not in _COUNTERS or not all(map(str.isdecimal, column)):
        return False
    return all(int(later) - int(earlier) == 1 for earlier, later in pairwise(column))
