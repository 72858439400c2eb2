"""A page for each speaker, with their figures from date to date."""

import io
import re
from datetime import UTC, datetime
from urllib.parse import quote

import pandas as pd
from matplotlib import dates, rc_context
from matplotlib.ticker import MaxNLocator

from breathline.measures.summary import MEASURES
from breathline.pages.html import encoded, render
from breathline.paths import REPORT
from breathline.report.style import STYLE, panels

_PLOTTED = (
    *("breaths_per_min", "breath_group_s", "inhalation_s"),
    *("relative_depth", "coughs", "speech_s"),
)
_YEARS = range(1900, 2200)


def parse_date(text: str) -> datetime | None:
    """Year first, with or without a time. 03/04/2026 could be either of two days."""
    text = re.sub(
        r"^(\d{4})[-/.](\d\d?)[-/.](\d\d?)", lambda m: f"{m[1]}-{m[2]:0>2}-{m[3]:0>2}", text
    )
    try:
        when = datetime.fromisoformat(text)
    except ValueError:
        return None
    if when.year not in _YEARS:
        return None
    return when.astimezone(UTC).replace(tzinfo=None) if when.tzinfo else when


def trend_page(speaker: str, rows: pd.DataFrame) -> str:
    """From their rows of summary.csv, with `when` and `has_report`."""
    rows = rows.sort_values("when", kind="stable")
    visits = rows.astype(object).where(rows.notna(), None).to_dict("records")
    for visit in visits:
        visit["link"] = visit["has_report"] and f"../{quote(visit['folder'])}/{REPORT}"
    return render("trend.html", speaker=speaker, visits=visits, chart=encoded(_chart(rows)))


def _chart(rows: pd.DataFrame) -> bytes:
    first, last = rows.when.min(), rows.when.max()
    margin = max((last - first) / 20, pd.Timedelta(hours=1 if last > first else 72))
    with rc_context({**STYLE, "svg.hashsalt": ""}):
        figure, axes = panels(len(_PLOTTED), 3, (3.7, 2.2))
        for axis, name in zip(axes, _PLOTTED, strict=True):
            title, unit = MEASURES[name]
            values = rows[name].astype(float)
            axis.plot(rows.when, values, marker="o", clip_on=False)
            axis.set_ylabel(f"{title} ({unit or 'count'})")
            axis.set_xlabel("Date")
            axis.set_xlim(first - margin, last + margin)
            axis.set_ylim(0, max(1.0, 1.2 * values.fillna(0).max()))
            axis.yaxis.set_major_locator(MaxNLocator(5, integer=not unit))
            locator = dates.AutoDateLocator(minticks=2, maxticks=6)
            axis.xaxis.set_major_locator(locator)
            axis.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
        file = io.BytesIO()
        figure.savefig(file, format="svg", metadata={"Date": None})
    return file.getvalue()
