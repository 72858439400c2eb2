"""Bland-Altman plots of an agreement table: a row for each system, and a panel for each measure."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.report.figures._agreement import bland_altman
from breathline.report.selection import best_on_validation, note_selection
from breathline.report.style import columns_that_fit, notice
from breathline.studies.breathing.tables.agreement import pairs
from breathline.tables.cell import Cell

_MOST_CELLS, _COLUMNS = 6, 4
_PANEL = 3.6, 2.5


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    keys = ["train_corpus", "system", "test_corpus"]
    rows = dict(iter(table[table.pairs > 0].groupby(keys)))
    compared = [cell for cell in cells if (cell.train, cell.system, cell.test) in rows]
    if not compared:
        return notice("No test corpus of this table has belts or labels.")
    shown = best_on_validation(compared, _MOST_CELLS)
    own = [rows[cell.train, cell.system, cell.test] for cell in shown]
    columns = columns_that_fit(min(max(map(len, own)), _COLUMNS), _PANEL[0])
    heights = [-(-len(measures) // columns) for measures in own]
    figure = Figure(
        (_PANEL[0] * max(columns, 2), _PANEL[1] * sum(heights) + 0.4 * len(shown)),
        layout="constrained",
    )
    parts = figure.subfigures(len(shown), height_ratios=heights, squeeze=False)[:, 0]
    for part, cell, measures, height in zip(parts, shown, own, heights, strict=True):
        part.suptitle(cell.title(), fontweight="bold")
        scores = cell.scores()
        for place, row in enumerate(measures.to_dict("records"), 1):
            ax = part.add_subplot(height, columns, place)
            both = pairs(scores, row["level"], row["reference"], row["measure"]).dropna()
            bland_altman(ax, both.own, both.true, both.speaker)
            icc = f", ICC {row['icc']:.2f}" if pd.notna(row["icc"]) else ""
            ax.set_title(f"{row['measure']}: {row['pairs']} {row['level']}s{icc}")
            unit = _unit(row["measure"])
            ax.set(xlabel=f"mean of both{unit}", ylabel=f"system - {row['reference']}{unit}")
    note_selection(figure, len(shown), len(compared))
    return figure


def _unit(measure: str) -> str:
    units = {"_s": "s", "_per_min": "per min", "_per_hour": "per hour", "_depth": "SD"}
    return next((f" ({unit})" for ending, unit in units.items() if measure.endswith(ending)), "")
