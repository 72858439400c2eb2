"""Which cells a figure shows."""

from collections.abc import Sequence

import numpy as np

from breathline.tables.cell import Cell


def best_of_each_pair(cells: Sequence[Cell]) -> list[Cell]:
    """For each pair of corpora with scores, the system that is best on validation."""
    pairs: dict[tuple[str, str], list[Cell]] = {}
    for cell in cells:
        pairs.setdefault((cell.train, cell.test), []).append(cell)
    best = [
        max(group, key=lambda cell: np.nan_to_num(cell.validation_score(), nan=-np.inf))
        for group in pairs.values()
    ]
    return [cell for cell in best if len(cell.scores())]
