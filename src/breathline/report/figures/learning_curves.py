"""Training and validation loss by epoch, for each fold of a table's networks."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from breathline.report.selection import MOST_PANELS, best_on_validation, note_selection
from breathline.report.style import COLOURS, notice, panels
from breathline.tables.cell import Cell
from breathline.tables.choices import chosen_system, saved_description


def _histories(cell: Cell) -> list[pd.DataFrame]:
    """For `best_of`, of the member that each fold chose. No weights are read."""
    names = [chosen_system(cell.train, cell.stored, fold) for fold in range(cell.folds)]
    saved = [saved_description(cell.train, name, fold) for fold, name in enumerate(names)]
    # A `pretrained` model's history is that of another study.
    trained = [model for model in saved if not model["settings"].get("pretrained")]
    return [pd.DataFrame(model["history"]) for model in trained if model["history"]]


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    trained = [c for c in {(c.train, c.system): c for c in cells}.values() if _histories(c)]
    if not trained:
        return notice("No system of this table is a network that was trained here.")
    shown = best_on_validation(trained, MOST_PANELS)
    figure, axes = panels(len(shown), 4, (2.9, 2.3))
    for ax, cell in zip(axes, shown, strict=True):
        for history in _histories(cell):
            ax.plot(history.epoch, history.train_loss, ".--", color=COLOURS[0], ms=3)
            ax.plot(history.epoch, history.validation_loss, color=COLOURS[1])
            kept = history.loc[history.validation_loss.idxmin()]
            ax.plot(kept.epoch, kept.validation_loss, "o", color=COLOURS[1])
        ax.set(title=f"{cell.system}\non {cell.train}", xlabel="epoch")
        ax.set_ylabel(f"loss ({cell.settings.get('loss', '')})")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, nbins=5, min_n_ticks=1))
    labels = ["training", "validation", "epoch kept"]
    figure.legend(axes[0].lines[:3], labels, loc="outside upper center", ncols=3)
    note_selection(figure, len(shown), len(trained))
    return figure
