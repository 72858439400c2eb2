"""A page for each speaker, with their figures from date to date.

The charts are plain SVG, so that they follow a phone's width and hundreds of pages take a moment.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import median
from typing import Any

from breathline.measures.summary import MEASURES
from breathline.pages.glossary import meanings
from breathline.pages.html import figure_text, render
from breathline.paths import INDEX_PAGE

Visit = Mapping[str, Any]
"""A row of summary.csv, with `when` and `link`."""

_SHOWN = {**MEASURES, "coughs_per_hour": ("Coughs", "per hour")}
_PLOTTED = (
    *("breaths_per_min", "breath_group_s", "inhalation_s"),
    *("relative_depth", "coughs_per_hour", "speech_s"),
)
_MOST_TICKS = 5
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class _Frame:
    """A chart's size and the edges of its plot, in the units of its SVG."""

    first: datetime
    last: datetime
    width: int = 330
    height: int = 200
    left: int = 40
    right: int = 308
    top: int = 16
    bottom: int = 162

    def x(self, when: datetime) -> float:
        share = (when - self.first) / (self.last - self.first)
        return round(self.left + share * (self.right - self.left), 1)

    def y(self, share: float) -> float:
        return round(self.bottom - share * (self.bottom - self.top), 1)


def trend_page(visits: Sequence[Visit]) -> str:
    """Of one person's visits, in order of time."""
    first, last = visits[0]["when"], visits[-1]["when"]
    margin = max((last - first) / 15, timedelta(hours=1 if last > first else 48))
    frame = _Frame(first - margin, last + margin)
    return render(
        "trend.html",
        visits=visits,
        frame=frame,
        ticks=[(frame.x(when), *texts) for when, *texts in date_ticks(frame.first, frame.last)],
        charts=[_chart(name, visits, frame) for name in _PLOTTED],
        shown=_SHOWN,
        meanings=meanings(title for title, _ in _SHOWN.values()),
        links={"All recordings": f"../{INDEX_PAGE}"},
    )


def change(name: str, before: Visit, after: Visit) -> int | None:
    """1 or -1 where the intervals lie apart, and 0 where they overlap. None if neither is known."""
    low, high = f"{name}_low", f"{name}_high"
    if None in (before.get(low), after.get(low)) or _method(name, before) != _method(name, after):
        return None
    return int(after[low] > before[high]) - int(after[high] < before[low])


def _method(name: str, visit: Visit) -> tuple[str, str | None]:
    """What found most of the events, and its version if that is a model."""
    task = "cough" if name == "coughs_per_hour" else "breathing"
    if name != "speech_s" and (visit["reviewed_share"] or 0) >= 0.5:
        return "labels", None
    if name not in ("coughs_per_hour", "speech_s") and visit["amplitude_unit"]:
        return "belt", None
    return "sound", visit[f"{task}_model_version"]


def _changes(name: str, visits: Sequence[Visit]) -> Iterator[tuple[int | None, Visit]]:
    """Each visit's `change`, and the visit that it is from.

    That is the one before; or else, so that a slow drift shows, the first of its kind since the
    last change.
    """
    firsts: dict[object, Visit] = {}
    for place, visit in enumerate(visits):
        method = _method(name, visit)
        earlier = [*visits[:place][-1:], *([firsts[method]] if method in firsts else [])]
        signs = [(change(name, other, visit), other) for other in earlier]
        found = max(signs, key=lambda s: -1 if s[0] is None else abs(s[0]), default=(None, visit))
        if visit.get(f"{name}_low") is not None and (found[0] or method not in firsts):
            firsts[method] = visit
        yield found


def _chart(name: str, visits: Sequence[Visit], frame: _Frame) -> dict[str, Any]:
    known = [visit for visit in visits if visit[name] is not None]
    highs = [visit.get(f"{name}_high") or visit[name] for visit in known] or [0]
    # One short recording's wide interval must not flatten the others. It runs off the chart.
    highest = max([min(max(highs), 2 * median(highs)), *(visit[name] for visit in known)])
    levels = _levels(highest or 1)
    points: list[dict[str, Any]] = []
    said = []
    for place, (sign, since) in enumerate(_changes(name, known)):
        visit, before = known[place], known[place - 1]
        ends = visit.get(f"{name}_low"), visit.get(f"{name}_high")
        line = "line" if _method(name, before) == _method(name, visit) else "unlike"
        points.append(
            {
                "x": frame.x(visit["when"]),
                "y": frame.y(visit[name] / levels[-1]),
                "interval": [frame.y(min(end / levels[-1], 1)) for end in ends if end is not None],
                "is_cut": (ends[1] or 0) > levels[-1],
                "line": "change" if sign and since is before else line,
                "change": sign,
                "source": _method(name, visit)[0],
                "text": f"{visit['date']}: {figure_text(visit[name])}",
            }
        )
        if sign:
            said.append(
                f"A {'rise' if sign > 0 else 'fall'} from {since['date']} to {visit['date']}."
            )
    if name == "speech_s":
        said = ["What the other figures rest on."]
    elif all(point["change"] is None for point in points):
        said = ["There are no two like recordings with intervals to compare."]
    title, unit = _SHOWN[name]
    return {
        "name": name,
        "title": f"{title} ({unit})",
        "levels": [(frame.y(level / levels[-1]), f"{level:g}") for level in levels],
        "points": points,
        "verdict": " ".join(said) or "No change passes the intervals.",
    }


def _levels(highest: float) -> list[float]:
    """Round numbers from 0 to past `highest`."""
    unit = 10 ** math.floor(math.log10(highest / 5))
    step = next(unit * factor for factor in (1, 2, 5, 10) if 5 * unit * factor >= highest)
    return [step * count for count in range(math.ceil(highest / step - 1e-9) + 1)]


def date_ticks(first: datetime, last: datetime) -> list[tuple[datetime, str, str]]:
    """Round times, each with two lines of text that say in full which moment it is."""
    for ticks in _finest_first(first, last):
        if len(within := [tick for tick in ticks if first <= tick[0] <= last]) <= _MOST_TICKS:
            return within
    raise AssertionError("dates span at most three centuries")


def _finest_first(first: datetime, last: datetime) -> Iterator[list[tuple[datetime, str, str]]]:
    def day(when: datetime) -> str:
        return f"{when.day} {_MONTHS[when.month - 1]}"

    def dated(when: datetime) -> tuple[datetime, str, str]:
        return when, day(when), f"{when:%Y}"

    midnight, span = datetime(first.year, first.month, first.day), last - first
    for hours in (1, 2, 3, 6, 12, 24, 48, 96, 168, 336):
        if span <= (_MOST_TICKS + 1) * (step := timedelta(hours=hours)):
            times = [midnight + count * step for count in range(24 + _MOST_TICKS + 2)]
            yield [(t, f"{t:%H:%M}", day(t)) if hours < 24 else dated(t) for t in times]
    for step_months in (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200):
        months = range(12 * first.year, 12 * last.year + 12)
        times = [datetime(m // 12, m % 12 + 1, 1) for m in months if m % step_months == 0]
        yield list(map(dated, times))
