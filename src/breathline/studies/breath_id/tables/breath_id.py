"""How often a breath's speaker, posture or other label is told correctly."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.errors import InputError
from breathline.scoring.intervals import estimate, mean_of
from breathline.studies.breath_id.classes import group_column
from breathline.studies.breath_id.scores import balanced_accuracy, decisions
from breathline.tables.baseline import against, baseline_of
from breathline.tables.cell import Cell, Choice

log = logging.getLogger(__name__)

TASKS = ("breath_id",)
FIGURES = ("confusion", "hilbert_spectrum", "learning_curves")


@dataclass(frozen=True)
class Options:
    pass


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each example."""
    target, tested = cell.settings["target"], cell.recordings()
    questions = {
        (s["target"].lower(), s["protocol"], group_column(tested, s))
        for s in (choice.settings for choice in cell.choices)
    }
    if len(questions) > 1:
        raise InputError(
            f"The folds of {cell.system} chose members that differ in `target`, `protocol` or "
            "`group`, so their test sets do not add up to one. Give all members the same."
        )
    decided = decisions(cell.predictions(), tested, target)
    if decided.empty:
        raise InputError(
            f"Corpus {cell.test!r} has no value for `target: {target}`. Add the column."
        )
    return decided


def described(cell: Cell) -> dict[str, Any]:
    """The columns that say what a system was asked and what it heard."""
    return cell.head() | cell.described(_asked_and_heard)


def _asked_and_heard(choice: Choice) -> dict[str, Any]:
    settings = choice.settings
    row = {"target": settings["target"], "protocol": settings["protocol"]}
    if not choice.features:
        return row | {"channels": "none", "feature_mode": "none"}
    extractor = next(iter(choice.features.values()))["extractor"]
    return row | {
        "channels": f"{settings['channels']}{'_overlapped' * settings['overlapped']}",
        "feature_mode": settings["feature_mode"] if extractor == "hht" else extractor,
    }


def baseline_for_target(cell: Cell, cells: Sequence[Cell]) -> Cell:
    target = cell.settings["target"].lower()
    return baseline_of(
        cell, [other for other in cells if other.settings["target"].lower() == target]
    )


def _accuracy(decided: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    return mean_of(decided.true == decided.predicted, decided.speaker, draws)


def _summary(cell: Cell, baseline: Cell) -> dict[str, Any]:
    decided = cell.scores()
    accuracy = estimate(decided, _accuracy, "accuracy", decided.recording.nunique())
    kept_apart = group_column(cell.recordings(), cell.settings)
    return {
        "accuracy": accuracy["value"],
        "balanced_accuracy": balanced_accuracy(decided),
        "accuracy_low": accuracy["low"],
        "accuracy_high": accuracy["high"],
        "classes": decided.true.nunique(),
        "breaths": decided.recording.nunique(),
        "speakers": decided.speaker.nunique(),
        "kept_apart": kept_apart if cell.train == cell.test else "corpus",
        **against(cell, baseline, (decided, baseline.scores()), "accuracy", _accuracy),
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    table = pd.DataFrame([described(c) | _summary(c, baseline_for_target(c, cells)) for c in cells])
    for target, modes in table[table.target.str.startswith("posture")].groupby("target").channels:
        if modes.str.match("all|shuffled|front").any() and not modes.str.match(r"\d").any():
            log.warning(
                "%s: several microphones give away where the head is. Add a system with "
                "`channels: 0` to see what the breath itself tells.",
                target,
            )
    return table
