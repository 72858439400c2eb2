"""Precision, recall and F1 of each class of a breath classifier."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from breathline.studies.breath_id.scores import confusion
from breathline.studies.breath_id.tables import breath_id
from breathline.tables.cell import Cell

TASKS = ("breath_id",)
FIGURES = ()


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


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame(
        [
            breath_id.described(cell) | row
            for cell in cells
            for row in cell.scores().to_dict("records")
        ]
    )
