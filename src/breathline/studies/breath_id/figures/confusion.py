"""Confusion matrices, one for each system that listens."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from breathline.report.selection import MOST_PANELS, best_on_validation, note_selection
from breathline.report.style import panels
from breathline.studies.breath_id.scores import confusion
from breathline.tables.cell import Cell

_MOST_NUMBERED = 12


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    listening = [cell for cell in cells if cell.features] or cells
    shown = {id(cell) for cell in best_on_validation(listening, MOST_PANELS)}
    best = [index for index, cell in enumerate(cells) if id(cell) in shown]
    side = 3.2 + 0.06 * min(table.classes.max(), 40)
    figure, axes = panels(len(best), 4, (side + 0.5, side))
    for ax, index in zip(axes, best, strict=True):
        counts = confusion(cells[index].scores())
        shares = counts.div(counts.sum(axis=1).clip(lower=1), axis=0).to_numpy()
        image = ax.imshow(shares, cmap="Blues", vmin=0, vmax=1)
        names = [name[:18] for name in counts.index]
        ax.set_xticks(range(len(names)), names, rotation=90, size="small")
        ax.set_yticks(range(len(names)), names, size="small")
        heading = cells[index].title().replace(": ", f", {table.accuracy[index]:.0%} right\n", 1)
        ax.set_title(heading, size="small")
        ax.set(xlabel=f"predicted {table.target[index]}", ylabel=f"true {table.target[index]}")
        if len(names) <= _MOST_NUMBERED:
            for row, column in np.argwhere(shares):
                colour = "white" if shares[row, column] > 0.6 else "black"
                text = str(counts.iat[row, column])
                ax.text(column, row, text, ha="center", va="center", color=colour, size="small")
    figure.colorbar(image, ax=list(axes), label="share of the true class", shrink=0.6, aspect=40)
    note_selection(figure, len(best), len(listening))
    return figure
