"""CCC and rate error by encoder layer, beside the systems that use no encoder."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from breathline.report.style import COLOURS, notice, panels
from breathline.tables.cell import Cell

_MEASURES = {"ccc": "CCC", "rate_mae": "rate error (breaths/min)"}


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    if "chosen" in table:  # a `best_of` is no point of a sweep, and its folds may differ
        names = ["layer", "kept_pct", "lstm_layers"]
        own = table[names].where(table.chosen.fillna("") == "").astype(float)
        table = table.drop(columns=names).join(own)
    if table.layer.isna().all():
        return notice("No system of this table reads a layer of an encoder.")
    pairs = list(table.groupby(["train_corpus", "test_corpus", "data"], sort=False))
    figure, axes = panels(2 * len(pairs), 2, (4.8, 3.2))
    for i, ((train, test, data), rows) in enumerate(pairs):
        # A sweep is a set of systems that differ in their layer alone.
        sweeps = [g for _, g in rows.groupby(["features", "kept_pct", "lstm_layers"], dropna=False)]
        sweeps = [g.dropna(subset="layer").sort_values("layer") for g in sweeps]
        longest = max(map(len, sweeps))
        for ax, (column, label) in zip(axes[2 * i :], _MEASURES.items(), strict=False):
            for sweep in (s for s in sweeps if len(s) == longest):
                ax.plot(sweep.layer, sweep[column], "o-", label=sweep.features.iloc[0])
                if column == "ccc":
                    ax.fill_between(sweep.layer, sweep.ccc_low, sweep.ccc_high, alpha=0.15)
            for j, row in enumerate(rows[rows.layer.isna()].to_dict("records")):
                colour = COLOURS[1 + j % (len(COLOURS) - 1)]
                ax.axhline(
                    row[column], color=colour, ls=("--", ":", "-.")[j % 3], label=row["system"]
                )
            ax.set(title=f"{train} → {test} ({data})", xlabel="transformer layer", ylabel=label)
            ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
