"""A cough detector's errors by class of sound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from breathline.options import Positive
from breathline.studies.cough.clips import ranking
from breathline.studies.cough.tables._clips import example_count, scored_clips
from breathline.tables.cell import Cell

TASKS = ("cough",)
FIGURES = ("cough_classes",)


@dataclass(frozen=True)
class Options:
    snippet_s: Positive = 1.0
    """As in a `cough` table."""
    clip_s: Positive = 5.0
    """As in a `cough` table."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    return scored_clips(cell, options.snippet_s, options.clip_s)


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    """A row for each class: the coughs first, then the others from the most errors down."""
    rows = []
    for cell in cells:
        clips, classes = cell.scores(), []
        for label, own in clips.groupby("label"):
            wrong = np.mean(own.is_flagged != (label == "cough"))
            folds = clips[clips.label.isin(["cough", label])].groupby("fold")
            classes.append(
                {
                    "label": label,
                    "examples": example_count(own),
                    "errors": wrong * example_count(own),
                    "error_rate": wrong,
                    "auc": pd.Series([ranking(fold)["auc"] for _, fold in folds]).mean(),
                }
            )
        classes.sort(key=lambda row: (row["label"] != "cough", -row["error_rate"]))
        rows += [cell.head() | row for row in classes]
    return pd.DataFrame(rows)
