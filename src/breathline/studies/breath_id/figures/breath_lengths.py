"""The lengths of a corpus's breaths, and their number in each class."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.report.style import panels
from breathline.tables.cell import Cell


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    parts = [(c, by, rows) for c in cells for by, rows in c.scores().groupby("by", sort=False)]
    figure, axes = panels(len(parts), table.by.nunique(), (4, 3))
    for ax, (cell, by, breaths) in zip(axes, parts, strict=True):
        ax.set(title=f"{cell.test} ({cell.head()['data']})", ylabel="breaths")
        if by == "all":
            ax.hist(breaths.length_s, bins=30)
            ax.set_xlabel("length (s)")
        else:
            counts = breaths["class"].value_counts().sort_index()
            ax.bar(range(len(counts)), counts)
            ax.set_xticks(range(len(counts)), [name[:18] for name in counts.index], rotation=90)
            ax.tick_params("x", labelsize=min(10, 220 / len(counts)))
            ax.set_xlabel(by)
    return figure
