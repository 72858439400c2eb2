"""Scores by encoder layer, beside the systems without an encoder; and by LSTM depth."""

from collections.abc import Callable, Sequence
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from breathline.report.selection import MOST_LINES
from breathline.report.style import COLOURS, notice, panels
from breathline.tables.cell import Cell

SHOWS_MEANS = True

_MEASURES = {
    "ccc": "CCC",
    "rate_mae": "rate error (breaths/min)",
    "acc_2bpm": "share of segments within 2 breaths/min",
}
_SETTINGS = ["layer", "kept_pct", "lstm_layers", "tuned_layers"]


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    if "chosen" in table:  # a `best_of` is no point of a sweep, and its folds may differ
        own = table[_SETTINGS].where(table.chosen.fillna("") == "").astype(float)
        table = table.drop(columns=_SETTINGS).join(own)
    pairs = table.groupby(["train_corpus", "test_corpus", "data"], sort=False)
    parts = [(names, rows, drawn) for names, rows in pairs for drawn in _drawings(rows)]
    if not parts:
        return notice("No system of this table reads a layer of an encoder.")
    figure, axes = panels(2 * len(parts), 2, (5.6, 3.2))
    for left, right, (names, rows, drawn) in zip(axes[::2], axes[1::2], parts, strict=True):
        drawn(left, right, rows)
        for ax in (left, right):
            ax.set_title("{} → {} ({})".format(*names))
            ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        right.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    if "scored_on" in table:
        figure.suptitle("Scored on the validation speakers")
    return figure


def _drawings(rows: pd.DataFrame) -> list[Callable[[Axes, Axes, pd.DataFrame], None]]:
    has_depths = any(len(sweep) > 1 for sweep in _sweeps(rows, "lstm_layers"))
    return [_by_layer] * bool(rows.layer.notna().any()) + [_by_depth] * has_depths


def _sweeps(rows: pd.DataFrame, key: str) -> list[pd.DataFrame]:
    """The longest sets of systems that differ in `key` alone."""
    others = [name for name in ("features", *_SETTINGS) if name != key]
    groups = rows.dropna(subset=key).sort_values(key).groupby(others, dropna=False)
    longest = max((group[key].nunique() for _, group in groups), default=0)
    return [group for _, group in groups if group[key].nunique() == longest][:MOST_LINES]


def _by_layer(left: Axes, right: Axes, rows: pd.DataFrame) -> None:
    for ax, column in ((left, "ccc"), (right, "rate_mae")):
        sweeps = _sweeps(rows, "layer")
        for sweep in sweeps:
            ax.plot(sweep.layer, sweep[column], "o-", label=sweep.features.iloc[0])
            if column == "ccc":
                ax.fill_between(sweep.layer, sweep.ccc_low, sweep.ccc_high, alpha=0.15)
        others = rows[rows.layer.isna()].head(MOST_LINES).to_dict("records")
        for j, row in enumerate(others, len(sweeps)):
            colour, dash = COLOURS[j % len(COLOURS)], ("--", ":", "-.")[j % 3]
            ax.axhline(row[column], color=colour, ls=dash, label=row["system"])
        ax.set(xlabel="transformer layer", ylabel=_MEASURES[column])


def _by_depth(left: Axes, right: Axes, rows: pd.DataFrame) -> None:
    for ax, column in ((left, "acc_2bpm"), (right, "rate_mae")):
        for sweep, marker in zip(_sweeps(rows, "lstm_layers"), cycle("os^D")):
            first = sweep.iloc[0]
            label = first.features + ("" if pd.isna(first.layer) else f", layer {first.layer:g}")
            ax.plot(sweep.lstm_layers, sweep[column], marker=marker, label=label)
        ax.set(xlabel="LSTM layers", ylabel=_MEASURES[column])
