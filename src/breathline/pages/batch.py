"""The index of a batch: a row for each row of summary.csv."""

from typing import Any
from urllib.parse import quote

import pandas as pd

from breathline.io.times import parse_date
from breathline.measures.summary import MEASURES
from breathline.pages.glossary import meanings
from breathline.pages.html import render
from breathline.paths import REPORT, TRENDS

_SHOWN = ("breaths_per_min", "breath_group_s", "inhalation_s", "coughs", "speech_s")


def records(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    """With None for what is missing, and with `link`, the address of the report."""
    found = rows.astype(object).where(rows.notna(), None).to_dict("records")
    for row in found:
        row["link"] = row["has_report"] and f"{quote(row['folder'])}/{REPORT}"
    return found


def batch_index(table: pd.DataFrame) -> str:
    rows = records(table)
    for row in rows:
        row["trend_link"] = row["trend"] and f"{TRENDS}/{quote(row['trend'])}"
        row["when"] = parse_date(row["date"]) or ""
    analysed = [row for row in rows if not row["error"]]
    failed, shown = len(rows) - len(analysed), {name: MEASURES[name] for name in _SHOWN}
    return render(
        "batch.html",
        rows=rows,
        recordings=failed + len({row["folder"] for row in analysed}),
        failed=failed,
        warned=len({row["folder"] for row in analysed if row["warnings"]}),
        corrected=len({row["folder"] for row in analysed if row["corrected"]}),
        columns=[name for name in ("speaker", "date") if any(row[name] for row in rows)],
        shown=shown,
        meanings=meanings(title for title, _ in shown.values()),
    )
