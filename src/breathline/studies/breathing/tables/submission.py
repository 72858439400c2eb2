"""A ComParE 2020 submission: one system's prediction for each frame of the unlabelled rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

import pandas as pd

from breathline.corpora.splits import is_unlabelled
from breathline.errors import InputError
from breathline.studies.breathing.scores import curves, whole_curve
from breathline.tables.cell import Cell

TASKS = ("breathing",)
FIGURES = ()
ROW_KEYS = ("filename",)
FIXED_COLUMNS = True


@dataclass(frozen=True)
class Options:
    pass


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """The mean over folds, at the frames that labels.csv lists or else at the predicted ones."""
    predicted = curves(cell.predictions())
    frames = []
    for recording in filter(is_unlabelled, cell.recordings()):
        curve = whole_curve(predicted, recording)
        times = (recording.belt or curve).times
        name = PurePath(recording.labels["audio"]).name
        columns = {"timeFrame": times.round(6), "prediction": curve.at(times, hold=True)}
        frames.append(pd.DataFrame({"filename": name, **columns}))
    if not frames:
        raise InputError(
            f"Corpus {cell.test!r} has nothing to submit. Add the challenge's wav/test_NN.wav, or "
            "rows whose `split` is `unlabelled`."
        )
    return pd.concat(frames, ignore_index=True)


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    if len(cells) != 1:
        table = cells[0].job["table"]
        raise InputError(f"Config, tables.{table}: a submission takes one system and one corpus.")
    return cells[0].scores()
