"""What the cough tables share."""

import pandas as pd

from breathline.errors import InputError
from breathline.scoring.intervals import mean_of
from breathline.studies.cough.clips import clip_scores
from breathline.tables.cell import Cell


def scored_clips(cell: Cell, snippet_s: float, clip_s: float) -> pd.DataFrame:
    """One row for each example and each fold that predicted it.

    Folds of one speaker count as one, since a speaker seldom has both coughs and other sounds.
    """
    is_pooled = cell.train == cell.test and cell.train in cell.job.get("loso", ())
    folds = [
        clip_scores(own, cell.recordings(), snippet_s, clip_s).assign(fold=0 if is_pooled else fold)
        for fold, own in cell.predictions().groupby("fold")
    ]
    if all(clips.empty for clips in folds):
        raise InputError(
            f"No test recording of corpus {cell.test!r} is labelled for coughs. If its `events` "
            "would have marked one, name `cough` in its `labelled_events`. Rows with "
            "`split: unlabelled` are never scored."
        )
    return pd.concat([clips for clips in folds if len(clips)], ignore_index=True)


def example_count(clips: pd.DataFrame) -> int:
    return len(clips.drop_duplicates(["recording", "start_s", "label"]))


def share_right(clips: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    """Sensitivity for coughs, and specificity for other sounds, in each resample."""
    return mean_of(clips.is_flagged == (clips.label == "cough"), clips.speaker, draws)
