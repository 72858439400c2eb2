"""The offset and size of each system's output. A correlation loss leaves both free."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.errors import InputError
from breathline.scoring import metrics
from breathline.scoring.intervals import estimate, interval_columns, mean_of
from breathline.studies.breathing.scores import comparisons
from breathline.tables.baseline import against, baseline_of
from breathline.tables.cell import Cell

TASKS = ("breathing",)
FIGURES = ("unscaled_prediction",)


@dataclass(frozen=True)
class Options:
    pass


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each recording with a belt."""
    rows = []
    for compared in comparisons(cell.predictions(), cell.recordings()):
        if compared.belt is not None:
            x, y = metrics.paired(compared.predicted.samples, compared.belt.samples)
            rows.append(
                {"recording": compared.recording.id, "speaker": compared.recording.speaker}
                | {"r": metrics.pearson(x, y), "mse": metrics.mse(x, y)}
                | {"offset": x.mean() - y.mean(), "sd_ratio": x.std() / y.std()}
            )
    if not rows:
        raise InputError(f"No tested recording of corpus {cell.test!r} has a belt. Name another.")
    return pd.DataFrame(rows)


def _mse(scores: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    return mean_of(scores.mse, scores.speaker, draws)


def _row(cell: Cell, baseline: Cell) -> dict[str, Any]:
    scores = cell.scores()
    mse = estimate(scores, _mse, "mse")
    return {
        **cell.head(),
        **scores[["offset", "sd_ratio", "r", "mse"]].mean(),
        **interval_columns("mse", mse),
        "speakers": scores.speaker.nunique(),
        **against(cell, baseline, (scores, baseline.scores()), "mse", _mse),
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame([_row(cell, baseline_of(cell, cells)) for cell in cells])
