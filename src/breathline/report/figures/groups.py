"""The table's main measure in each group of `by`, with its interval."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from breathline.report.figures._measure import MOST_PANELS, by_question, group_names, note_bars
from breathline.report.selection import MOST_LINES, add_footnote, best_on_validation, note_selection
from breathline.report.style import COLOURS, MARKERS, notice, panels
from breathline.tables.cell import Cell
from breathline.tables.meanings import ALL, GROUPED_BY

SHOWS_GROUPS = SHOWS_MEANS = True

_MOST_GROUPS = 40


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    if not {GROUPED_BY, "system"} <= set(table):
        return notice("This table has no `by`, or no column `system`.")
    each = list({cell.system: cell for cell in cells}.values())
    systems = [cell.system for cell in best_on_validation(each, MOST_LINES)]
    columns = group_names(table)
    labels = [
        ", ".join(f"{column}: {row[column]}" for column in columns if row[column] != ALL) or ALL
        for row in table.to_dict("records")
    ]
    found = by_question(table.assign(group_label=labels)[table.system.isin(systems)])
    if not found:
        return notice("This table has no measure to draw.")
    most = min(max(rows.group_label.nunique() for _, _, rows in found), _MOST_GROUPS)
    size = 4.6, 0.9 + most * (0.14 + 0.1 * len(systems))
    figure, axes = panels(min(len(found), MOST_PANELS), 2, size)
    legend: dict[str, Line2D] = {}
    for ax, (title, measure, rows) in zip(axes, found, strict=False):
        groups = list(dict.fromkeys(rows.group_label))[:_MOST_GROUPS]
        for style, system in enumerate(systems):
            own = rows[(rows.system == system) & rows.group_label.isin(groups)]
            y = np.array(list(map(groups.index, own.group_label)))
            y = y + 0.7 * ((style + 0.5) / len(systems) - 0.5)
            colour, marker = COLOURS[style % len(COLOURS)], MARKERS[style % len(MARKERS)]
            (legend[system],) = ax.plot(own.value, y, marker, color=colour, ms=4)
            ax.hlines(y, own.low, own.high, color=colour, lw=1.2)
        ax.set_yticks(range(len(groups)), groups)
        ax.set(title=title, xlabel=measure, ylim=(len(groups) - 0.5, -0.5))
        ax.grid(axis="x", alpha=0.3)
    if cells[0].job["systems"]:
        figure.legend(
            legend.values(), legend, loc="outside upper center", ncols=min(len(legend), 4)
        )
    note_bars(figure, found)
    note_selection(figure, len(systems), len(each))
    if len(set(labels)) > _MOST_GROUPS:
        add_footnote(figure, f"The first {_MOST_GROUPS} of {len(set(labels))} groups")
    return figure
