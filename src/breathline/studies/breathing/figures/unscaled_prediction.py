"""Each system's output at its own scale, over the belt of one recording."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.report.selection import MOST_LINES, best_on_validation, note_selection
from breathline.report.style import COLOURS, panels
from breathline.studies.breathing.figures._speech import SHOWN_S
from breathline.studies.breathing.scores import comparisons
from breathline.tables.cell import Cell

SHOWS_A_RECORDING = True


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    shown = best_on_validation(cells, MOST_LINES)
    figure, axes = panels(len(shown), 1, (10, 1.9))
    for ax, cell in zip(axes, shown, strict=True):
        row = cell.scores().sort_values("recording").iloc[0]
        recordings = [r for r in cell.recordings() if r.id == row.recording]
        predictions = cell.predictions()
        (compared,) = comparisons(predictions[predictions.recording == row.recording], recordings)
        belt = compared.belt
        assert belt is not None
        ax.plot(belt.times, belt.samples, color="0.25", lw=1.2, label="belt")
        ax.plot(belt.times, compared.predicted.samples, color=COLOURS[1], label="prediction")
        ax.set(
            xlim=(belt.start_s, min(belt.start_s + SHOWN_S, belt.end_s)), ylabel="SD of the belt"
        )
        ax.set_title(f"{cell.title()}, {row.recording}: r = {row.r:.2f}, MSE = {row.mse:.2f}")
    axes[-1].set_xlabel("time (s)")
    figure.legend(handles=axes[0].lines, loc="outside upper center", ncols=2)
    note_selection(figure, len(shown), len(cells))
    return figure
