"""Who is in a corpus: each group's size and sexes, and the mean and spread of its measures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.corpora import lung_values
from breathline.corpora.demographics import category, number
from breathline.corpora.manifest import refuse
from breathline.corpora.prepared import Recording
from breathline.errors import InputError
from breathline.tables.cell import Cell

TASKS = ()
FIGURES = ()

_UNKNOWN = "unknown"


@dataclass(frozen=True)
class Options:
    group: str = "group"
    """The manifest's column that sorts speakers into groups. Without it, there is only `all`."""
    measures: tuple[str, ...] = ("age", "height", "fev1", "fvc", "fev1_fvc")
    """Columns of numbers. One that the corpus lacks is left out."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each speaker, with the mean of their rows: more takes give no more weight."""
    refuse(lung_values.problems((r.origin, r.labels) for r in cell.recordings()), is_checked=True)
    by_speaker: dict[str, list[Recording]] = {}
    for recording in cell.recordings():
        by_speaker.setdefault(recording.speaker, []).append(recording)
    return pd.DataFrame([_person(recordings, options) for recordings in by_speaker.values()])


def _person(recordings: Sequence[Recording], options: Options) -> dict[str, Any]:
    measures = pd.DataFrame(
        {name: [number(r, name.lower()) for r in recordings] for name in options.measures}
    )
    return {
        "speaker": recordings[0].speaker,
        "recordings": len(recordings),
        "group": _one_value(recordings, options.group.lower()),
        "sex": _one_value(recordings, "sex"),
        **measures.mean().add_prefix("mean_"),
    }


def _one_value(recordings: Sequence[Recording], column: str) -> str:
    stated = {value: r for r in recordings if (value := category(r, column))}
    if len(stated) > 1:
        (first, one), (second, other) = list(stated.items())[:2]
        raise InputError(
            f"{other.origin}: speaker {other.speaker!r} has the {column} {second!r}, but "
            f"{first!r} in {one.origin}. Correct one, or give two people two ids."
        )
    return next(iter(stated), _UNKNOWN)


def _described(people: pd.DataFrame, measures: Sequence[str]) -> dict[str, Any]:
    row = {
        "speakers": len(people),
        "male": people.sex.eq("m").sum(),
        "female": people.sex.eq("f").sum(),
        "recordings": people.recordings.sum(),
    }
    for name in measures:
        values = people[f"mean_{name}"]
        row |= {name: values.mean(), f"{name}_sd": values.std(), f"{name}_n": values.count()}
    return row


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    rows = []
    for cell in cells:
        people = cell.scores()
        measures = [name for name in options.measures if people[f"mean_{name}"].notna().any()]
        groups = list(people.groupby("group")) if people.group.ne(_UNKNOWN).any() else []
        rows += [
            cell.head() | {"group": name} | _described(members, measures)
            for name, members in [*groups, ("all", people)]
        ]
    return pd.DataFrame(rows)
