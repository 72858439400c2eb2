"""Which cells a figure shows."""

from collections.abc import Sequence

import numpy as np

from breathline.report.selection import are_named
from breathline.tables.cell import Cell


def best_of_each_pair(cells: Sequence[Cell]) -> list[Cell]:
    """For each pair of corpora with scores: the named systems, or the best on validation."""
    pairs: dict[object, list[Cell]] = {}
    for cell in cells:
        named = cell.system if are_named([cell]) else None
        pairs.setdefault((cell.train, cell.test, cell.only, named), []).append(cell)
    best = [
        max(group, key=lambda cell: np.nan_to_num(cell.validation_score(), nan=-np.inf))
        for group in pairs.values()
    ]
    return [cell for cell in best if len(cell.scores())]
