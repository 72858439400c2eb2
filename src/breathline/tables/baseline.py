"""Is A better than B? Each row's paired difference from its table's baseline."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from breathline import plugins
from breathline.options import member_names
from breathline.scoring.intervals import Measure, interval_columns, paired_difference
from breathline.tables.cell import Cell

COLUMNS = ("baseline", "difference_in", "difference", "difference_low", "difference_high")

_CONSTANT_MODELS = ("median", "majority")  # they have a `fit`, but never hear a recording


def learns(cell: Cell) -> bool:
    model = cell.settings.get("model")
    if member_names(cell.settings) or not model or "epochs" in cell.settings:
        return True
    return model not in _CONSTANT_MODELS and hasattr(plugins.load("model", model), "fit")


def baseline_of(cell: Cell, candidates: Sequence[Cell]) -> Cell:
    """Of the candidates with the same corpora and task: the one that the table names, or else the
    first that does not learn, or else the first.
    """
    same = (cell.train, cell.test, cell.settings["task"])
    peers = [c for c in candidates if (c.train, c.test, c.settings["task"]) == same]
    named = [peer for peer in peers if peer.system == cell.job["settings"].get("baseline")]
    return named[0] if named else next((peer for peer in peers if not learns(peer)), peers[0])


def against(
    cell: Cell,
    baseline: Cell,
    scores: tuple[pd.DataFrame, pd.DataFrame],
    name: str,
    measure: Measure,
) -> dict[str, Any]:
    """The `COLUMNS` of a row, from its own scores and the baseline's. The baseline's has none."""
    columns = dict.fromkeys(COLUMNS, np.nan) | {"baseline": baseline.system, "difference_in": name}
    if cell.system == baseline.system:
        return columns
    found = paired_difference(*scores, measure)
    return columns | {"difference": found["value"], **interval_columns("difference", found)}
