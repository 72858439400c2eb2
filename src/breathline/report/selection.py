"""Which of a large table's cells a figure shows."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from matplotlib.figure import Figure

from breathline.report.style import COLOURS
from breathline.tables.cell import Cell

MOST_PANELS = 16
MOST_LINES = len(COLOURS)


def _question(cell: Cell) -> Hashable:
    return cell.train, cell.test, cell.only, str(cell.settings.get("target"))


def are_named(cells: Sequence[Cell]) -> bool:
    """Whether the config names the systems to draw. Then no figure chooses among them."""
    return any("figure" in cell.job and cell.job["figure"]["systems"] for cell in cells)


def best_on_validation(
    cells: Sequence[Cell], most: int, group: Callable[[Cell], Hashable] = _question
) -> list[Cell]:
    """At most so many, in their order. Groups take turns, since their scores do not compare."""
    if len(cells) <= most or are_named(cells):
        return list(cells)
    scores = np.nan_to_num([cell.validation_score() for cell in cells], nan=-np.inf)
    groups: dict[Hashable, list[int]] = {}
    for index in np.argsort(-scores, kind="stable"):
        groups.setdefault(group(cells[index]), []).append(index)
    turns = sorted((turn, index) for own in groups.values() for turn, index in enumerate(own))
    return [cells[index] for index in sorted(index for _, index in turns[:most])]


def note_selection(figure: Figure, shown: int, total: int) -> None:
    if shown < total:
        add_footnote(figure, f"The {shown} of {total} that are best on validation")


def add_footnote(figure: Figure, text: str) -> None:
    figure.supxlabel(". ".join(filter(None, [figure.get_supxlabel(), text])), size="small")
