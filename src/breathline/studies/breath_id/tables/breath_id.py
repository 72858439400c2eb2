"""How often a breath's speaker, posture or other label is told correctly."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.errors import InputError
from breathline.scoring.bootstrap import with_intervals
from breathline.studies.breath_id.classes import group_column
from breathline.studies.breath_id.scores import balanced_accuracy, decisions
from breathline.tables.cell import Cell

log = logging.getLogger(__name__)

TASKS = ("breath_id",)
FIGURES = ("confusion", "hilbert_spectrum", "learning_curves")


@dataclass(frozen=True)
class Options:
    pass


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each example."""
    target = cell.settings["target"]
    decided = decisions(cell.predictions(), cell.recordings(), target)
    if decided.empty:
        raise InputError(
            f"Corpus {cell.test!r} has no value for `target: {target}`. Add the column."
        )
    return decided


def described(cell: Cell) -> dict[str, Any]:
    """The columns that say what a system was asked and what it heard."""
    settings = cell.settings
    row = cell.head() | {"target": settings["target"], "protocol": settings["protocol"]}
    if not cell.features:
        return row | {"channels": "none", "feature_mode": "none"}
    extractor = next(iter(cell.features.values()))["extractor"]
    return row | {
        "channels": f"{settings['channels']}{'_overlapped' * settings['overlapped']}",
        "feature_mode": settings["feature_mode"] if extractor == "hht" else extractor,
    }


def _summary(cell: Cell) -> dict[str, Any]:
    decided = cell.scores()
    sums = (decided.true == decided.predicted).groupby(decided.speaker).agg(["sum", "count"])
    accuracy = with_intervals(sums, lambda t: (t["sum"] / t["count"]).to_frame("share")).share
    kept_apart = group_column(cell.recordings(), cell.settings)
    return {
        "accuracy": accuracy["value"],
        "balanced_accuracy": balanced_accuracy(decided),
        "accuracy_low": accuracy["low"],
        "accuracy_high": accuracy["high"],
        "classes": decided.true.nunique(),
        "breaths": decided.recording.nunique(),
        "speakers": len(sums),
        "kept_apart": kept_apart if cell.train == cell.test else "corpus",
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    table = pd.DataFrame([described(cell) | _summary(cell) for cell in cells])
    for target, modes in table[table.target.str.startswith("posture")].groupby("target").channels:
        if modes.str.match("all|shuffled|front").any() and not modes.str.match(r"\d").any():
            log.warning(
                "%s: several microphones give away where the head is. Add a system with "
                "`channels: 0` to see what the breath itself tells.",
                target,
            )
    return table
