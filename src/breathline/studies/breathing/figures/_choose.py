"""Which cells a figure shows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from breathline.tables.cell import Cell


def best_of_each_pair(table: pd.DataFrame, cells: Sequence[Cell]) -> list[Cell]:
    """For each pair of corpora, the system with the highest r or, without belts, event F1.

    The table's rows must be the cells, in order.
    """
    pairs: dict[tuple[str, str], list[tuple[float, Cell]]] = {}
    for cell, merit in zip(cells, table.r.fillna(table.event_f1), strict=True):
        pairs.setdefault((cell.train, cell.test), []).append((np.nan_to_num(merit, nan=-1), cell))
    return [max(scored, key=lambda pair: pair[0])[1] for scored in pairs.values()]
