"""Bland-Altman plot of each recording's breathing rate, for each pair of corpora's best system."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.report.figures._choose import best_of_each_pair, title
from breathline.report.style import COLOURS, notice, panels
from breathline.tables.cell import Cell


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    scored = [(c, c.scores().dropna(subset="rate_true")) for c in best_of_each_pair(table, cells)]
    scored = [(cell, scores) for cell, scores in scored if len(scores)]
    if not scored:
        return notice("No test corpus of this table has belts.")
    figure, axes = panels(len(scored), 2, (5, 3))
    for ax, (cell, scores) in zip(axes, scored, strict=True):
        difference = scores.rate_pred - scores.rate_true
        ax.scatter((scores.rate_pred + scores.rate_true) / 2, difference, s=18, alpha=0.5)
        bias, reach = difference.mean(), 1.96 * difference.std()
        ax.axhline(bias, color=COLOURS[5], label=f"bias {bias:+.1f}")
        if len(scores) > 1:
            ax.axhline(bias + reach, color=COLOURS[5], ls="--", label=f"95 % limits ±{reach:.1f}")
            ax.axhline(bias - reach, color=COLOURS[5], ls="--")
        ax.margins(y=0.3)
        ax.set(title=title(cell), xlabel="mean of both rates (breaths/min)")
        ax.set_ylabel("predicted - belt (breaths/min)")
        ax.legend(loc="upper right", ncols=2)
    return figure
