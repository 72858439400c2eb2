"""The share of each class of sound that each detector flags as a cough."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.report.selection import MOST_LINES, best_on_validation, note_selection
from breathline.report.style import panels
from breathline.tables.cell import Cell


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    pairs: dict[str, dict[str, pd.Series]] = {}
    shown = best_on_validation(cells, MOST_LINES * len({(c.train, c.test) for c in cells}))
    for cell in shown:
        title = f"{cell.train} → {cell.test} ({cell.head()['data']})"
        pairs.setdefault(title, {})[cell.system] = cell.scores().groupby("label").is_flagged.mean()
    grids = {title: 100 * pd.DataFrame(shares).astype(float) for title, shares in pairs.items()}
    figure, axes = panels(len(grids), 2, (5.5, 1.6 + 0.22 * max(map(len, grids.values()))))
    for ax, (title, grid) in zip(axes, grids.items(), strict=True):
        grid = grid.loc[sorted(grid.index, key=lambda n: (n != "cough", -grid.loc[n].mean()))]
        image = ax.imshow(grid, cmap="Blues", vmin=0, vmax=100, aspect="auto")
        for row, shares in enumerate(grid.to_numpy()):
            for column, share in enumerate(shares):
                colour = "white" if share > 60 else "black"
                ax.text(column, row, f"{share:.0f}", ha="center", va="center", color=colour)
        ax.set_xticks(range(grid.shape[1]), grid.columns, rotation=25, ha="right")
        ax.set_yticks(range(len(grid)), grid.index)
        ax.set(title=title, xlabel="system", ylabel="class")
    figure.colorbar(image, ax=list(axes), label="flagged as a cough (%)", shrink=0.6)
    note_selection(figure, len(shown), len(cells))
    return figure
