"""What other features change: pairs of systems that are otherwise asked and told the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.errors import InputError
from breathline.scoring.intervals import interval_columns, mean_of, paired_difference
from breathline.studies.breath_id.tables import breath_id
from breathline.tables.cell import Cell

TASKS = ("breath_id",)
FIGURES = ()


@dataclass(frozen=True)
class Options:
    against: str = ""
    """A name from `features`. Each system on other features is compared with its twin on these."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    return breath_id.score(cell, breath_id.Options())


def _apart_from_features(cell: Cell) -> str:
    settings = {key: value for key, value in cell.settings.items() if key != "features"}
    return repr((cell.train, cell.test, sorted(settings.items())))


def _accuracy(decided: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    return mean_of(decided.true == decided.predicted, decided.speaker, draws)


def _row(cell: Cell, twin: Cell) -> dict[str, Any]:
    own, other = cell.scores(), twin.scores()
    difference = paired_difference(own, other, _accuracy)
    return breath_id.described(cell) | {
        "features": "+".join(cell.features),
        "accuracy": (own.true == own.predicted).mean(),
        "baseline": twin.system,
        "baseline_accuracy": (other.true == other.predicted).mean(),
        "difference_in": "accuracy",
        "difference": difference["value"],
        **interval_columns("difference", difference),
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    """The largest difference comes first. A system without a twin has no row."""
    twins = {_apart_from_features(c): c for c in cells if list(c.features) == [options.against]}
    rows = [
        _row(cell, twin)
        for cell in cells
        if list(cell.features) != [options.against]
        and (twin := twins.get(_apart_from_features(cell)))
    ]
    if not rows:
        raise InputError(
            f"Config, tables.{cells[0].job['table']}: no system differs only in its `features` "
            f"from one that reads {options.against!r}. Set `against`, and list such pairs."
        )
    return pd.DataFrame(rows).sort_values("difference", key=abs, ascending=False, kind="stable")
