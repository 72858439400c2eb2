"""The measures of `representations` on the validation speakers, as in Mitra et al.'s table 2."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import pandas as pd

from breathline import paths
from breathline.errors import InputError
from breathline.io.stored import read_parquet
from breathline.studies.breathing.tables import representations
from breathline.studies.breathing.tables.representations import Options
from breathline.tables.cell import Cell

TASKS = ("breathing",)
FIGURES = ("by_layer",)

# Under its usual name, the column would be read as the test recordings that were scored.
_RECORDING = "validation_recording"


@dataclass(frozen=True)
class _Validated(Cell):
    """A cell whose predictions are those of one fold for its validation speakers."""

    fold: int = 0

    @staticmethod
    def of(cell: Cell, fold: int = 0) -> "_Validated":
        return _Validated(**{f.name: getattr(cell, f.name) for f in fields(Cell)}, fold=fold)

    def predictions(self) -> pd.DataFrame:
        return read_parquet(f"{paths.model(self.train, self.stored, self.fold)}/{paths.VALIDATION}")

    def scores(self) -> pd.DataFrame:
        return super().scores().rename(columns={_RECORDING: "recording"})


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each segment and each fold that validated on it."""
    if cell.train != cell.test:
        raise InputError(
            f"Config, tables.{cell.job['table']}: validation speakers come from the training "
            "corpus. Remove `test`."
        )
    folds = [_Validated.of(cell, fold) for fold in range(cell.folds)]
    if cell.only is not None:  # a fold may have validated on nobody of a group
        folds = [one for one in folds if one.predictions().recording.isin(cell.only).any()]
        if not folds:
            raise InputError("No fold validated on any of its speakers.")
    scores = [representations.score(one, options).assign(fold=one.fold) for one in folds]
    return pd.concat(scores, ignore_index=True).rename(columns={"recording": _RECORDING})


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    table = representations.summarise([_Validated.of(cell) for cell in cells], options)
    table.insert(4, "scored_on", "validation")
    # Each of these speakers chose an epoch, so the row is no test.
    return table.assign(seen_speakers=table.speakers)
