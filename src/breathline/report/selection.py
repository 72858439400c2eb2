"""Which of a large table's cells a figure shows."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from matplotlib.figure import Figure

from breathline.report.style import COLOURS
from breathline.tables.cell import Cell

MOST_PANELS = 16
MOST_LINES = len(COLOURS)


def _question(cell: Cell) -> Hashable:
    return cell.train, cell.test, str(cell.settings.get("target"))


def best_on_validation(
    cells: Sequence[Cell], most: int, group: Callable[[Cell], Hashable] = _question
) -> list[Cell]:
    """At most so many, in their order. Groups take turns, since their scores do not compare."""
    if len(cells) <= most:
        return list(cells)
    scores = np.nan_to_num([cell.validation_score() for cell in cells], nan=-np.inf)
    groups: dict[Hashable, list[int]] = {}
    for index in np.argsort(-scores, kind="stable"):
        groups.setdefault(group(cells[index]), []).append(index)
    turns = sorted((turn, index) for own in groups.values() for turn, index in enumerate(own))
    return [cells[index] for index in sorted(index for _, index in turns[:most])]


def note_selection(figure: Figure, shown: int, total: int) -> None:
    if shown < total:
        figure.supxlabel(f"The {shown} of {total} that are best on validation", size="medium")
