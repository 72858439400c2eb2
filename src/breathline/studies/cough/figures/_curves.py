"""One panel for each pair of corpora, with a curve for each cough detector and fold."""

from collections.abc import Callable, Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.dsp.signal import Array
from breathline.report.selection import MOST_LINES, best_on_validation, note_selection
from breathline.report.style import COLOURS, notice, panels
from breathline.tables.cell import Cell

Curve = Callable[[Array, Array], tuple[Array, Array]]
_DASHES = ("-", "--", "-.", ":")


def draw_curves(
    table: pd.DataFrame, cells: Sequence[Cell], curve: Curve, merit: str, labels: tuple[str, str]
) -> Figure:
    """`curve` maps (is a cough, scores) to x and y; the legend shows the column `merit`."""
    pairs: dict[tuple[str, str], list[tuple[Cell, float]]] = {}
    most = MOST_LINES * len({(cell.train, cell.test) for cell in cells})
    shown = {id(cell) for cell in best_on_validation(cells, most)}
    for cell, value in zip(cells, table[merit], strict=True):
        if pd.notna(value) and id(cell) in shown:
            pairs.setdefault((cell.train, cell.test), []).append((cell, value))
    if not pairs:
        return notice("No test corpus of this table has both coughs and other sounds.")
    systems = list(dict.fromkeys(cell.system for cell in cells if id(cell) in shown))
    figure, axes = panels(len(pairs), 2, (4.6, 4))
    for ax, ((train, test), scored) in zip(axes, pairs.items(), strict=True):
        for cell, value in scored:
            number, name = systems.index(cell.system), f"{cell.system} ({value:.3f})"
            colour, dash = COLOURS[number % len(COLOURS)], _DASHES[number % len(_DASHES)]
            for _, clips in cell.scores().groupby("fold"):
                if (is_cough := clips.label == "cough").nunique() == 2:
                    ax.plot(
                        *curve(is_cough, clips.score), lw=1.1, label=name, color=colour, ls=dash
                    )
                    name = ""
        ax.set(xlabel=labels[0], ylabel=labels[1], xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
        ax.set_title(f"{train} → {test} ({scored[0][0].head()['data']})")
        ax.legend(title=f"a line per fold ({merit})", frameon=True, framealpha=0.9)
    note_selection(figure, len(shown), len(cells))
    return figure
