"""A cough detector's errors by class of sound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from breathline.options import Positive
from breathline.studies.cough.clips import ranking
from breathline.studies.cough.tables._clips import example_count, scored_clips, share_right
from breathline.tables.baseline import against, baseline_of
from breathline.tables.cell import Cell
from breathline.tables.common_columns import Row

TASKS = ("cough",)
FIGURES = ("cough_classes",)
ROW_KEYS = ("label",)


@dataclass(frozen=True)
class Options:
    snippet_s: Positive = 1.0
    """As in a `cough` table."""
    clip_s: Positive = 5.0
    """As in a `cough` table."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    return scored_clips(cell, options.snippet_s, options.clip_s)


def row_recordings(cell: Cell, row: Row) -> pd.Series:
    clips = cell.scores()
    return clips.recording[clips.label == row["label"]]


def _error_rate(clips: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    return 1 - share_right(clips, draws)


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    """A row for each class: the coughs first, then the others from the most errors down."""
    rows = []
    for cell in cells:
        baseline = baseline_of(cell, cells)
        clips, others, classes = cell.scores(), baseline.scores(), []
        for label, own in clips.groupby("label"):
            wrong = np.mean(own.is_flagged != (label == "cough"))
            folds = clips[clips.label.isin(["cough", label])].groupby("fold")
            both = own, others[others.label == label]
            classes.append(
                {
                    "label": label,
                    "examples": example_count(own),
                    "errors": wrong * example_count(own),
                    "error_rate": wrong,
                    "auc": pd.Series([ranking(fold)["auc"] for _, fold in folds]).mean(),
                    **against(cell, baseline, both, "error_rate", _error_rate),
                }
            )
        classes.sort(key=lambda row: (row["label"] != "cough", -row["error_rate"]))
        rows += [cell.head() | row for row in classes]
    return pd.DataFrame(rows)
