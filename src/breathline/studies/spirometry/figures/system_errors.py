"""Each system's error for each vowel: its mean and standard deviation over the folds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from breathline.report.selection import MOST_LINES, best_on_validation, note_selection
from breathline.report.style import COLOURS, MARKERS, panels
from breathline.studies.spirometry.figures._shared import by_target, with_unit
from breathline.tables.cell import Cell


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    shown = best_on_validation(cells, MOST_LINES * max(len(by_target(cells)), 1))
    groups = by_target(shown)
    systems = list(dict.fromkeys(cell.system for cell in shown))
    figure, axes = panels(len(groups), 1, (8, 3.2))
    for ax, ((train, test, target), scored) in zip(axes, groups.items(), strict=True):
        vowels = sorted({vowel for _, rows in scored for vowel in rows.vowel})
        for place, (cell, rows) in enumerate(scored):
            folds = (rows.prediction - rows.true).abs().groupby([rows.vowel, rows.fold]).mean()
            mae = folds.groupby("vowel").agg(["mean", "std"]).reindex(vowels)
            style = systems.index(cell.system)
            ax.errorbar(
                np.arange(len(vowels)) + 0.7 * ((place + 0.5) / len(scored) - 0.5),
                mae["mean"],
                mae["std"].fillna(0),
                fmt=MARKERS[style % len(MARKERS)],
                color=COLOURS[style % len(COLOURS)],
                capsize=3,
                label=cell.system,
            )
        ax.set_xticks(range(len(vowels)), vowels)
        ax.set(xlabel="vowel", xlim=(-0.5, len(vowels) - 0.5), ylim=(0, None))
        ax.set_ylabel(with_unit("MAE, mean ± SD over folds", target))
        ax.set_title(f"{target}: {train} → {test} ({scored[0][0].head()['data']})")
        ax.grid(axis="y", alpha=0.3)
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    note_selection(figure, len(shown), len(cells))
    return figure
