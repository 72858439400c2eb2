"""How well coughs are ranked above other sounds: AUC and average precision, by fold."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from breathline.options import Positive
from breathline.studies.cough.clips import ranking
from breathline.studies.cough.tables._clips import example_count, scored_clips, seen_speakers
from breathline.tables.cell import Cell

TASKS = ("cough",)
FIGURES = ("roc", "precision_recall", "cough_classes")


@dataclass(frozen=True)
class Options:
    snippet_s: Positive = 1.0
    """What lies between timed coughs is cut into examples of this length."""
    clip_s: Positive = 5.0
    """A recording without coughs or events is cut into examples of about this length."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    return scored_clips(cell, options.snippet_s, options.clip_s)


def _row(cell: Cell) -> dict[str, Any]:
    clips = cell.scores()
    is_cough = clips.label == "cough"
    folds = pd.DataFrame([ranking(fold) for _, fold in clips.groupby("fold")])
    return cell.head() | {
        "auc": folds.auc.mean(),
        "auc_sd": folds.auc.std(),
        "average_precision": folds.average_precision.mean(),
        "sensitivity": np.mean(clips.is_flagged[is_cough]),
        "specificity": 1 - np.mean(clips.is_flagged[~is_cough]),
        "coughs": example_count(clips[is_cough]),
        "others": example_count(clips[~is_cough]),
        "folds": int(folds.auc.count()),
        "seen_speakers": seen_speakers(cell, clips),
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame(map(_row, cells))
