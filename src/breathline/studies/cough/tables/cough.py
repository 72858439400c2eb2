"""How well coughs are ranked above other sounds: AUC and average precision, by fold."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.options import Positive
from breathline.scoring.intervals import estimate, interval_columns
from breathline.scoring.ranking import resampled_auc
from breathline.studies.cough.clips import ranking
from breathline.studies.cough.tables._clips import example_count, scored_clips, share_right
from breathline.tables.baseline import against, baseline_of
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


def _auc(clips: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    folds = [
        resampled_auc(fold.label == "cough", fold.score, fold.speaker, draws)
        for _, fold in clips.groupby("fold")
    ]
    return pd.concat(folds, axis=1).mean(axis=1)


def _row(cell: Cell, baseline: Cell) -> dict[str, Any]:
    clips = cell.scores()
    is_cough = clips.label == "cough"
    folds = pd.DataFrame([ranking(fold) for _, fold in clips.groupby("fold")])
    classes = {"sensitivity": clips[is_cough], "specificity": clips[~is_cough]}
    shares = {
        name: estimate(own, share_right, name, example_count(own)) for name, own in classes.items()
    }
    auc = estimate(clips, _auc, "auc", min(map(example_count, classes.values())))
    name, measure = "auc", _auc
    if is_cough.nunique() == 1:
        name, measure = "sensitivity" if is_cough.all() else "specificity", share_right
    return cell.head() | {
        "auc": folds.auc.mean(),
        "auc_sd": folds.auc.std(),
        "average_precision": folds.average_precision.mean(),
        **{key: share["value"] for key, share in shares.items()},
        "coughs": example_count(clips[is_cough]),
        "others": example_count(clips[~is_cough]),
        "folds": int(folds.auc.count()),
        **interval_columns("auc", auc),
        **{k: v for key, share in shares.items() for k, v in interval_columns(key, share).items()},
        "speakers": clips.speaker.nunique(),
        **against(cell, baseline, (clips, baseline.scores()), name, measure),
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame([_row(cell, baseline_of(cell, cells)) for cell in cells])
