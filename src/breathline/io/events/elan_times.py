"""The times in ELAN's text exports: begin, end and duration, in every format that was ticked."""

import re
from contextlib import suppress
from pathlib import Path

from breathline.io.events.header import Column, checked_span, each_row, is_time
from breathline.io.events.label_columns import Spans
from breathline.io.files import warn
from breathline.io.numbers import parse_number
from breathline.io.tables.grid import Row
from breathline.io.times import is_clock, parse_clock

_FORMAT = r"(hh.mm.ss.ms|ss.msec|msec|PAL.?50\w*|PAL|NTSC|SMPTE.*)"
TITLE = re.compile(rf"(?:(.+) - |((?:begin|end).?time|duration)[\W_]+){_FORMAT}", re.I)
"""As ELAN writes it in any language, or as R or a script has renamed the English one."""
_TIMECODE = re.compile(r"(\d+):(\d\d):(\d\d)[:;](\d\d)")
_FRAME_RATES = {"pal": 25.0, "ntsc": 30_000 / 1001, "pal50": 50.0}

TimeColumns = dict[str, dict[str, int]]
"""For two or all of `start`, `end` and `duration`: the column of each format."""


def without_titles(rows: list[Row]) -> list[Row]:
    """And without a spreadsheet's row of sums."""
    return [row for row in rows if sum(map(bool, row[1])) > 1 and row[1][0].lower() != "total"]


def columns_by_title(cells: list[str]) -> TimeColumns:
    """ELAN keeps the order of begin, end and duration, whatever it calls them."""
    groups: dict[str, dict[str, int]] = {}
    for index, cell in enumerate(cells):
        if match := TITLE.fullmatch(cell):
            form = re.sub(r"pal.?50.*", "pal50", match[3].lower())
            form = {"hh": "hh:mm:ss.ms", "ss": "ss.msec"}.get(form[:2], form)
            groups.setdefault((match[1] or match[2]).lower(), {})[form] = index
    times: TimeColumns = {}
    for title, formats in groups.items():
        if title.startswith(("dur", "dau", "duur")):
            times["duration"] = formats
        else:
            is_end = "start" in times or title.startswith("end")
            times.setdefault("end" if is_end else "start", formats)
    return times if len(times) > 1 else {}


def columns_by_form(rows: list[Row]) -> TimeColumns | None:
    """The columns of times in an export without a header, or None if this is not one."""
    table = [cells for _, cells in without_titles(rows)]
    forms = [_form(column) for column in zip(*table, strict=False)]
    # A participant may be a number, so the run of times is tried from each place.
    for first in range(min(len(forms), 4)):
        for count in (4, 3, 2, 1):
            start, end, duration = (forms[first + i * count :][:count] for i in range(3))
            if count == 1 and {*start, *end} == {"ss.msec", "msec"} and first:
                start = end = ["ss.msec"]  # a spreadsheet writes 4.0 as 4
            if len(set(start) - {""}) < count or start != end:
                continue
            times = {
                role: {form: first + i * count + k for k, form in enumerate(start)}
                for i, role in enumerate(("start", "end", "duration"))
            }
            # Without a tier, a whole number after two times is likelier a label than a duration.
            is_plain = first or (duration == start and (start != ["msec"] or len(forms) > 3))
            if len(duration) == count and all(duration) and is_plain and _adds_up(table, times):
                return times
            is_named = first in (1, 2) and not forms[0] and not any(forms[first + 2 * count :][:1])
            if count > 1 or is_named or (start == ["timecode"] and not first):
                second = "duration" if _falls(table, times) else "end"
                return {"start": times["start"], second: times["end"]}
    return None


def _falls(table: list[list[str]], times: TimeColumns) -> bool:
    """Whether the second time mostly lies before the first, so that it cannot be an end."""
    try:
        falls = [_time_s(c, times["end"], 50) < _time_s(c, times["start"], 50) for c in table]
    except ValueError:
        return False
    return 2 * sum(falls) > len(falls)


def _form(cells: tuple[str, ...]) -> str:
    """The time format of a column, if it has one. A few bad cells are left to be refused."""
    times = [cell for cell in cells if is_time(cell) or _TIMECODE.fullmatch(cell)]
    if 2 * len(times) < len(cells):
        return ""
    if all(map(_TIMECODE.fullmatch, times)):
        return "timecode"
    if any(":" in cell for cell in times):
        return "hh:mm:ss.ms"
    return "msec" if all(map(str.isdecimal, times)) else "ss.msec"


def _adds_up(table: list[list[str]], times: TimeColumns, frame_rate: float | None = None) -> bool:
    """Whether the third group of times holds the durations."""
    form = _best(times["start"])
    if form == "timecode" and frame_rate is None:
        return True
    slack_s, fits = 1.5 / frame_rate if frame_rate else 0.0021, []
    for cells in table:
        with suppress(ValueError):
            start, end, length = (_time_s(cells, formats, frame_rate) for formats in times.values())
            fits.append(abs(end - start - length) < slack_s)
    return sum(fits) > 0.9 * len(fits)


def _best(formats: dict[str, int]) -> str:
    return next(
        (f for f in ("msec", "hh:mm:ss.ms", "ss.msec") if f in formats), next(iter(formats))
    )


def _time_s(cells: list[str], formats: dict[str, int], frame_rate: float | None) -> float:
    form = _best(formats)
    cell = Column(formats[form]).cell(cells)
    if frame_rate and (code := _TIMECODE.fullmatch(cell)):
        return _timecode_s(code, frame_rate)
    if is_clock(cell):
        return parse_clock(cell)
    if form == "msec":  # a spreadsheet may have grouped the thousands
        return parse_number(cell, "," if re.fullmatch(r"\d+(\.\d{3})+", cell) else ".") / 1000
    return parse_number(cell, "," if "," in cell else ".")


def _timecode_s(code: re.Match[str], frame_rate: float) -> float:
    hours, minutes, seconds, frames = map(int, code.groups())
    if frames >= frame_rate:
        raise ValueError(f"{code[0]} has more frames than a second at {frame_rate:.4g} a second")
    minutes += 60 * hours
    count = (60 * minutes + seconds) * round(frame_rate) + frames
    if frame_rate % 1:  # NTSC skips two frame numbers each minute, except every tenth
        count -= 2 * (minutes - minutes // 10)
    return round(count / frame_rate, 6)


def _frame_rate(path: Path, rows: list[Row], times: TimeColumns) -> float | None:
    form = _best(next(iter(times.values())))
    if form in _FRAME_RATES or not form.startswith(("timecode", "smpte")):
        return _FRAME_RATES.get(form)
    table = [cells for _, cells in rows]
    codes = (code for cells in table for code in map(_TIMECODE.fullmatch, cells) if code)
    most = max((int(code[4]) for code in codes), default=0)
    possible = [rate for rate in _FRAME_RATES.values() if most < rate] or [50.0]
    fitting = [rate for rate in possible if len(times) == 3 and _adds_up(table, times, rate)]
    rate = (fitting or possible)[0]
    warn(
        path,
        f"its timecodes state no frame rate, and were read at {rate:.4g} frames a second. "
        "Export seconds or milliseconds for exact times.",
    )
    return rate


def read_spans(path: Path, rows: list[Row], times: TimeColumns) -> Spans:
    frame_rate = _frame_rate(path, rows, times)

    def span(cells: list[str]) -> tuple[float, float]:
        at = {role: _time_s(cells, formats, frame_rate) for role, formats in times.items()}
        start_s = at["start"] if "start" in at else round(at["end"] - at["duration"], 9)
        return checked_span(
            start_s, at["end"] if "end" in at else round(start_s + at["duration"], 9)
        )

    return each_row(path, rows, span)
