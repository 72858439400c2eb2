"""How far each system's measures agree with the belt's or the labels', and how well they repeat."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from breathline.corpora.splits import is_unlabelled
from breathline.errors import InputError
from breathline.options import Literal
from breathline.scoring.agreement import bounded_if_enough, icc, limits_of_agreement, retest
from breathline.scoring.metrics import pearson
from breathline.studies.breathing import measuring
from breathline.studies.breathing.measuring import BREATH, RECORDING, REFERENCE_BREATH, of_reference
from breathline.tables.cell import Cell

TASKS = ("breathing", "cough")
FIGURES = ("bland_altman",)
ROW_KEYS = ("measure", "reference")
READS_TRACKS = True

Name = Literal[
    "breaths_per_min",
    "breaths",
    "inhalation_s",
    "exhalation_s",
    "cycle_s",
    "duty_cycle",
    "cycle_cv",
    "cycle_rmssd_s",
    "breath_group_s",
    "speech_lag_s",
    "group_length_s",
    "group_speech_s",
    "pauses_per_group",
    "group_pauses",
    "relative_depth",
    "coughs",
    "cough_bouts",
    "coughs_per_hour",
]
_OF_BOTH = (
    *("inhalation_s", "exhalation_s", "cycle_s", "duty_cycle", "speech_lag_s", "group_length_s"),
    *("group_speech_s", "relative_depth"),
)
_USUAL = {
    "recording": (
        "breaths_per_min",
        "breaths",
        *_OF_BOTH,
        "cycle_cv",
        "pauses_per_group",
        *measuring.OF_COUGHS,
    ),
    "breath": (*_OF_BOTH, "group_pauses"),
}


@dataclass(frozen=True)
class Options(measuring.Options):
    measures: tuple[Name, ...] | None = None
    """Which to compare. Null for the main ones that the system and the reference have."""
    level: Literal["recording", "breath"] = "recording"
    """`breath` compares single breaths, paired by their peaks, and not recordings' figures."""
    retest_within: tuple[str, ...] = ()
    """Columns of the manifest, such as `task`. A speaker's recordings count as repeats only where
    these are the same."""


score = measuring.measure_cell


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    rows = [row for cell in cells for row in _rows(cell, options)]
    if not rows:
        raise InputError(
            f"There is nothing to compare: no {options.level} of {cells[0].test!r} has a measure "
            "from a belt or from labels, and no speaker has two recordings. A recording's figures "
            "need 10 s of speech; for shorter ones, set `level: breath`."
        )
    return pd.DataFrame(rows)


def pairs(scores: pd.DataFrame, level: str, reference: str, name: str) -> pd.DataFrame:
    """`recording`, `speaker`, and the measure as `own` and `true`. Either may be NaN."""
    columns = {
        "recording": "recording",
        "speaker": "speaker",
        name: "own",
        of_reference(name): "true",
    }
    rows = scores[(scores.level == level) & (_references(scores) == reference)]
    return (
        rows.reindex(columns=list(columns))
        .rename(columns=columns)
        .astype({"own": float, "true": float})
    )


def _references(scores: pd.DataFrame) -> pd.Series:
    return scores.reindex(columns=["reference"]).reference.astype(object).fillna("")


def _rows(cell: Cell, options: Options) -> Iterator[dict[str, Any]]:
    scores, head, occasions = cell.scores(), cell.head(), _occasions(cell, options.retest_within)
    references = sorted(set(_references(scores)) - {""}) or [""]
    is_alone = (scores.level == RECORDING) & (_references(scores) == "")
    unlabelled = {recording.id for recording in cell.recordings() if is_unlabelled(recording)}
    left_out = len(set(scores.recording[is_alone]) - unlabelled) if any(references) else 0
    for reference in references:
        for name in options.measures or _USUAL[options.level]:
            found = pairs(scores, options.level, reference, name)
            row = _compared(found.dropna()) | {
                "missed": _missed(scores, found, options.level, reference, name)
            }
            if options.level != BREATH:
                row |= _repeated(found, occasions)
            if row["pairs"] or row["missed"] or row.get("retest_speakers", 0) > 1:
                yield (
                    head
                    | {"measure": name, "level": options.level, "reference": reference}
                    | row
                    | {"left_out": left_out}
                )


def _compared(both: pd.DataFrame) -> dict[str, Any]:
    own, true, speakers = (both[column].to_numpy() for column in ("own", "true", "speaker"))
    agreement = limits_of_agreement(own - true, speakers) | icc(np.c_[own, true], speakers)
    return {
        "pairs": len(both),
        "speakers": len(set(speakers)),
        "reference_mean": both.true.mean(),
        "system_mean": both.own.mean(),
        **bounded_if_enough(agreement, len(set(speakers))),
        "r": pearson(own, true) if len(both) > 2 else np.nan,
    }


def _missed(
    scores: pd.DataFrame, found: pd.DataFrame, level: str, reference: str, name: str
) -> int:
    """The reference's values that the system has none for. Leaving them out flatters it."""
    if level != BREATH:
        return int((found.true.notna() & found.own.isna()).sum())
    rows = scores.reindex(columns=["level", "is_compared", name])[_references(scores) == reference]
    true = rows[(rows.level == REFERENCE_BREATH) & rows.is_compared.eq(True)][name]
    return max(int(true.notna().sum()) - len(found.dropna()), 0)


def _repeated(found: pd.DataFrame, occasions: dict[str, str]) -> dict[str, Any]:
    def of(column: str) -> dict[str, float]:
        known = found.dropna(subset=column)
        figures = retest(known[column].to_numpy(), known.recording.map(occasions).to_numpy(object))
        return bounded_if_enough(figures, figures["retest_speakers"])

    true = of("true")
    return of("own") | {of_reference(name): true[name] for name in ("retest_icc", "sdc")}


def _occasions(cell: Cell, columns: Sequence[str]) -> dict[str, str]:
    """For each recording, a name that it shares with its repeats."""
    recordings, names = cell.recordings(), [column.strip().lower() for column in columns]
    for name in names:
        if not any(name in recording.labels for recording in recordings):
            raise InputError(
                f"Corpus {cell.test!r} has no column {name!r}. Correct `retest_within`."
            )
    return {r.id: repr([r.speaker, *(r.labels.get(name) for name in names)]) for r in recordings}
