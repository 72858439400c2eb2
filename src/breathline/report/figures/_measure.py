"""For figures that draw any kind of table: its main measure, in a panel for each question."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.report.selection import add_footnote
from breathline.tables.cell import as_text
from breathline.tables.meanings import QUESTIONS, group_columns, heading

MOST_PANELS = 24


def main_measures(table: pd.DataFrame) -> pd.Series:
    """For each row, the measure that is compared with the baseline, or else its first one."""
    bounded = [name for name in table if f"{name}_high" in table and table[name].notna().any()]
    numbers = [
        name for name in table if table[name].dtype.kind == "f" and table[name].notna().any()
    ]
    first = "icc" if "icc" in table else next(iter([*bounded, *numbers]), None)
    named = table.reindex(columns=["difference_in"]).difference_in.astype(object)
    return named.where(named.isin(list(table)), first)


def group_names(table: pd.DataFrame) -> list[str]:
    return group_columns({str(name): list(map(as_text, table[name])) for name in table})


def by_question(table: pd.DataFrame) -> list[tuple[str, str, pd.DataFrame]]:
    """Each panel's title and axis label, and its rows with `value`, `low` and `high`."""
    groups = group_names(table)
    table = table.assign(main_measure=main_measures(table)).dropna(subset="main_measure")
    keys = [n for n in QUESTIONS if n in table and not n.endswith("_corpus") and n not in groups]
    keys += ["reference"] if {"measure", "reference"} <= set(table) else []
    corpora = [name for name in ("train_corpus", "test_corpus") if name in table]
    found = []
    for _, rows in table.groupby([*corpora, *keys, "main_measure"], sort=False, dropna=False):
        first, name = rows.iloc[0], rows.main_measure.iloc[0]
        title = " → ".join(first[c] for c in corpora if first[c] != "none")
        title += f" ({first['data']})" if "data" in rows else ""
        asked = [str(first[key]) for key in keys if table[key].nunique() > 1]
        ends = rows.reindex(columns=[name, f"{name}_low", f"{name}_high"]).astype(float)
        rows = rows.drop(columns=["value", "low", "high"], errors="ignore")
        rows = rows.join(ends.set_axis(["value", "low", "high"], axis=1))
        label = heading(name) + (f" ({first['unit']})" if as_text(first.get("unit")) else "")
        found.append(("\n".join(filter(None, [title, ", ".join(asked)])), label, rows))
    return found


def note_bars(figure: Figure, found: Sequence[tuple[str, str, pd.DataFrame]]) -> None:
    if any(rows.low.notna().any() for _, _, rows in found):
        add_footnote(figure, "Bars are 95 % intervals")
    if len(found) > MOST_PANELS:
        add_footnote(figure, f"The first {MOST_PANELS} of {len(found)} panels")
