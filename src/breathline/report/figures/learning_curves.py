"""Training and validation loss by epoch, for every fold of every network."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from breathline.report.style import COLOURS, notice, panels
from breathline.tables.cell import Cell


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    trained = {f"{cell.system} on {cell.train}": cell for cell in cells}
    histories = {
        name: folds
        for name, cell in trained.items()
        if (folds := [pd.DataFrame(model.history) for model in cell.models() if model.history])
    }
    if not histories:
        return notice("No system of this table is a network.")
    figure, axes = panels(len(histories), 4, (2.9, 2.3))
    for ax, (name, folds) in zip(axes, histories.items(), strict=True):
        for history in folds:
            ax.plot(history.epoch, history.train_loss, color=COLOURS[0], ls="--")
            ax.plot(history.epoch, history.validation_loss, color=COLOURS[1])
            kept = history.loc[history.validation_loss.idxmin()]
            ax.plot(kept.epoch, kept.validation_loss, "o", color=COLOURS[1])
        ax.set(
            title=name, xlabel="epoch", ylabel=f"loss ({trained[name].settings.get('loss', '')})"
        )
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, nbins=5))
    labels = ["training", "validation", "epoch kept"]
    figure.legend(axes[0].lines[:3], labels, loc="outside upper center", ncols=3)
    return figure
