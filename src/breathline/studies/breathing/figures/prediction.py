"""Speech, prediction and reference: the system best on validation, median recording."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from breathline.dsp.filters import standardised
from breathline.report.selection import add_footnote, are_named
from breathline.report.style import COLOURS, notice, panels
from breathline.studies.breathing.figures._choose import best_of_each_pair
from breathline.studies.breathing.figures._speech import SHOWN_S, spectrogram
from breathline.studies.breathing.scores import comparisons
from breathline.tables.cell import Cell

SHOWS_A_RECORDING = True


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    chosen = best_of_each_pair(cells)
    if not chosen:
        return notice("No test corpus of this table has belts or labelled breaths.")
    figure, _ = panels(0, 1, (10, 2.8 * len(chosen)))
    axes = figure.subplots(2 * len(chosen), height_ratios=[1, 1.7] * len(chosen))
    legend: dict[object, Line2D] = {}
    for above, ax, cell in zip(axes[::2], axes[1::2], chosen, strict=True):
        scores = cell.scores()
        scores = scores.dropna(subset="r") if scores.r.notna().any() else scores
        scores = scores[scores.true_events > 0] if scores.true_events.any() else scores
        row = scores.sort_values(["r", "duration_s"]).iloc[len(scores) // 2]
        recordings = [r for r in cell.recordings() if r.id == row.recording]
        predictions = cell.predictions()
        own = predictions[predictions.recording == row.recording]
        (shown,) = comparisons(own, recordings, cell.job["settings"]["detector"])
        start_s = shown.predicted.start_s
        if shown.belt is not None:
            ax.plot(shown.belt.times, shown.belt.samples, color="0.25", lw=1.2, label="belt")
        curve = standardised(shown.predicted.samples)
        ax.plot(shown.predicted.times, curve, color=COLOURS[1], lw=1.4, label="prediction")
        for times_s, height, marker, colour, label in (
            (shown.true_s, 3.5, "v", "0.25", "true inhalation ends"),
            (shown.predicted_s, 3.0, "^", COLOURS[1], "predicted inhalation ends"),
        ):
            ax.plot(times_s, np.full(len(times_s), height), marker, color=colour, label=label)
        fit = "" if np.isnan(row.r) else f", r = {row.r:.2f}"
        span_s = start_s, min(start_s + SHOWN_S, shown.predicted.end_s)
        ax.set(xlim=span_s, ylim=(-3, 4), ylabel="breathing (SD)")
        spectrogram(above, shown.recording.audio, *span_s)
        above.set(title=f"{cell.title()}\nrecording {row.recording}{fit}", xticks=[])
        legend |= {line.get_label(): line for line in ax.lines}
    axes[-1].set_xlabel("time (s)")
    figure.legend(handles=legend.values(), loc="outside upper center", ncols=4)
    if not are_named(cells):
        add_footnote(figure, "The system that is best on validation")
    if chosen[0].only is None:
        add_footnote(figure, "Each on its median recording")
    return figure
