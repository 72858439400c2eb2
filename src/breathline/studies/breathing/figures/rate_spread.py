"""Breathing rates by the belt: over all recordings, and speaker by speaker."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from breathline.report.style import panels
from breathline.tables.cell import Cell

_MOST_NAMED = 40


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    figure, axes = panels(2 * len(cells), 2, (5.5, 3.2))
    for left, right, cell in zip(axes[::2], axes[1::2], cells, strict=True):
        scores = cell.scores()
        left.hist(scores.rate, bins="sturges", edgecolor="white")
        left.set(title=f"{cell.test} ({cell.head()['data']})", ylabel="recordings")
        left.set_xlabel("rate (breaths/min)")
        left.yaxis.set_major_locator(MaxNLocator(integer=True))
        rates = scores.groupby("speaker").rate.agg(["mean", "std"]).sort_values("mean")
        right.errorbar(range(len(rates)), rates["mean"], rates["std"].fillna(0), fmt="o", ms=4)
        right.set(title="mean ± SD over a speaker's recordings", ylabel="rate (breaths/min)")
        right.set_xlabel("speaker, by rate")
        if len(rates) <= _MOST_NAMED:
            right.set_xticks(range(len(rates)), [s[:18] for s in rates.index], rotation=90, size=7)
    return figure
