"""Bland-Altman plot of each recording's breathing rate, for the system best on validation."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.report.figures._agreement import bland_altman
from breathline.report.selection import add_footnote, are_named
from breathline.report.style import notice, panels
from breathline.studies.breathing.figures._choose import best_of_each_pair
from breathline.tables.cell import Cell


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    scored = [(c, c.scores().dropna(subset="rate_true")) for c in best_of_each_pair(cells)]
    scored = [(cell, scores) for cell, scores in scored if len(scores)]
    if not scored:
        return notice("No test corpus of this table has belts.")
    figure, axes = panels(len(scored), 2, (5, 3))
    for ax, (cell, scores) in zip(axes, scored, strict=True):
        bland_altman(ax, scores.rate_pred, scores.rate_true, scores.speaker)
        ax.set(title=cell.title(), xlabel="mean of both rates (breaths/min)")
        ax.set_ylabel("predicted - belt (breaths/min)")
    if not are_named(cells):
        add_footnote(figure, "The system that is best on validation")
    return figure
