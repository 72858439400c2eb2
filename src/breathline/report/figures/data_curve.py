"""The table's main measure against the amount of training data."""

import re
from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from breathline.report.figures._measure import MOST_PANELS, by_question, note_bars
from breathline.report.style import COLOURS, MARKERS, notice, panels
from breathline.seeds import settings_digest
from breathline.tables.cell import Cell

SHOWS_MEANS = True


def _families(cells: Sequence[Cell]) -> dict[str, str]:
    """For each system, a name that it shares with those that differ in `train_fraction` alone."""
    alike: dict[str, dict[str, float]] = {}
    for cell in cells:
        settings = dict(cell.job["systems"][cell.system])
        fraction = settings.pop("train_fraction", 1)
        alike.setdefault(settings_digest(settings), {})[cell.system] = fraction
    return {
        system: re.sub(r"_train_fraction-[^_]+", "", max(own, key=own.__getitem__))
        for own in alike.values()
        for system in own
    }


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    found = by_question(table) if {"system", "train_minutes"} <= set(table) else []
    if not found:
        return notice("No system of this table has a `train_fraction`.")
    families = _families(cells)
    names = list(dict.fromkeys(families.values()))
    figure, axes = panels(min(len(found), MOST_PANELS), 2, (4.4, 3))
    legend: dict[str, Line2D] = {}
    for ax, (title, measure, rows) in zip(axes, found, strict=False):
        for name, own in rows.groupby(rows.system.map(families), sort=False):
            style = names.index(str(name))
            colour, own = COLOURS[style % len(COLOURS)], own.sort_values("train_minutes")
            if own.train_minutes.isna().all():
                legend[str(name)] = ax.axhline(own.value.iloc[0], color=colour, ls="--", lw=1.2)
                continue
            marker = MARKERS[style % len(MARKERS)]
            (legend[str(name)],) = ax.plot(
                own.train_minutes, own.value, marker=marker, color=colour
            )
            ax.vlines(own.train_minutes, own.low, own.high, color=colour, lw=1)
        ax.set(title=title, xlabel="training audio of a fold (min)", ylabel=measure)
        ax.set_xlim(left=0)
        ax.grid(axis="y", alpha=0.3)
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=min(len(legend), 4))
    note_bars(figure, found)
    return figure
