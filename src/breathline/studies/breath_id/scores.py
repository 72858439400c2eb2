"""From class probabilities to decisions, and how good those are."""

from collections.abc import Sequence

import pandas as pd

from breathline.corpora.prepared import Recording
from breathline.corpora.splits import is_unlabelled
from breathline.studies.breath_id.classes import class_of

PREFIX = "prediction:"
"""Followed by a class's name, the column of its probability."""


def decisions(
    predictions: pd.DataFrame, recordings: Sequence[Recording], target: str
) -> pd.DataFrame:
    """`recording`, `channel`, `speaker`, `true` and `predicted` of each example that has a class.

    Where several folds predicted an example, their probabilities are summed.
    """
    columns = [column for column in predictions if column.startswith(PREFIX)]
    best = predictions.groupby(["recording", "channel"])[columns].sum().idxmax(axis=1)
    truth = pd.DataFrame(
        [(r.id, r.speaker, class_of(r, target)) for r in recordings if not is_unlabelled(r)],
        columns=["recording", "speaker", "true"],
    )
    found = best.str.removeprefix(PREFIX).rename("predicted").reset_index()
    return found.merge(truth.dropna(), on="recording")


def balanced_accuracy(decided: pd.DataFrame) -> float:
    """The mean recall of the classes that were tested."""
    return float((decided.true == decided.predicted).groupby(decided.true).mean().mean())


def confusion(decided: pd.DataFrame) -> pd.DataFrame:
    """Counts, square, with the true class in rows."""
    classes = sorted({*decided.true, *decided.predicted})
    counts = pd.crosstab(decided.true, decided.predicted)
    return counts.reindex(index=classes, columns=classes, fill_value=0)
