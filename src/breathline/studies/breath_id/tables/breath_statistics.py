"""How many breaths a corpus has in each class, and how long they are."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from breathline.options import Positive
from breathline.studies.breath_id.classes import class_of
from breathline.tables.cell import Cell

TASKS = ()
FIGURES = ("breath_lengths",)


@dataclass(frozen=True)
class Options:
    by: tuple[str, ...] = ("speaker", "posture")
    """Targets to count by. One that the corpus lacks is left out."""
    max_length_s: Positive = 0.6
    """`uncut_pct` is the share of breaths that are no longer than this."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each breath under `all`, and another for each target."""
    rows = [
        (by, "all" if by == "all" else class_of(breath, by), breath.audio.duration_s)
        for by in ("all", *options.by)
        for breath in cell.recordings()
    ]
    return pd.DataFrame(rows, columns=["by", "class", "length_s"]).dropna()


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    rows = [
        cell.head()
        | {"by": by, "class": name, "breaths": len(lengths)}
        | {f"{key}_s": lengths.agg(key) for key in ("mean", "min", "median", "max")}
        | {"uncut_pct": 100 * (lengths <= options.max_length_s).mean()}
        for cell in cells
        for (by, name), lengths in cell.scores().groupby(["by", "class"]).length_s
    ]
    return pd.DataFrame(rows)
