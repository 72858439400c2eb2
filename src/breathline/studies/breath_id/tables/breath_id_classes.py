"""Precision, recall and F1 of each class of a breath classifier."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from breathline.scoring.intervals import totals
from breathline.studies.breath_id.classes import class_of
from breathline.studies.breath_id.scores import confusion
from breathline.studies.breath_id.tables import breath_id
from breathline.tables.baseline import against
from breathline.tables.cell import Cell
from breathline.tables.common_columns import Row

TASKS = ("breath_id",)
FIGURES = ()
ROW_KEYS = ("class",)


@dataclass(frozen=True)
class Options:
    pass


def score(cell: Cell, options: Options) -> pd.DataFrame:
    return class_report(breath_id.score(cell, breath_id.Options()))


def class_report(decided: pd.DataFrame) -> pd.DataFrame:
    counts = confusion(decided)
    right, true, predicted = np.diag(counts), counts.sum(axis=1), counts.sum(axis=0)
    mistakes = counts - np.diag(right)
    report = {
        "precision": right / predicted,
        "recall": right / true,
        "f1": 2 * right / (true + predicted),
        "support": true,
        "mistaken_for": mistakes.idxmax(axis=1).where(mistakes.any(axis=1), ""),
    }
    return pd.DataFrame(report).reset_index(names="class")


def row_recordings(cell: Cell, row: Row) -> list[str]:
    target = cell.settings["target"]
    return [r.id for r in cell.recordings() if class_of(r, target) == row["class"]]


def _f1(name: str, decided: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    marks = decided[["true", "predicted"]] == name
    total = totals(marks.assign(both=marks.all(axis=1)).groupby(decided.speaker).sum(), draws)
    return 2 * total.both / (total.true + total.predicted)


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    rows = []
    for cell in cells:
        baseline = breath_id.baseline_for_target(cell, cells)
        own, other = (breath_id.score(one, breath_id.Options()) for one in (cell, baseline))
        for row in cell.scores().to_dict("records"):
            difference = against(cell, baseline, (own, other), "f1", partial(_f1, row["class"]))
            rows.append(breath_id.described(cell) | row | difference)
    return pd.DataFrame(rows)
