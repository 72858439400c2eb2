"""The columns and warnings that every table gets, whatever its kind."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from breathline.corpora.splits import is_unlabelled, official_test
from breathline.errors import first_few
from breathline.job_types import CellsJob
from breathline.tables.cell import Cell, Choice, as_text
from breathline.tables.leaks import Leaks, find_leaks

log = logging.getLogger(__name__)

Row = Mapping[Any, Any]
RowRecordings = Callable[[Cell, Row], Iterable[str]]
"""The ids that a row rests on, in a kind of table whose rows are parts of a cell."""

_KEYS = {"train_corpus": "train", "test_corpus": "test", "system": "system"}
_MOST_NAMED = 20


@dataclass(frozen=True)
class _Tested:
    cell: Cell
    scored: set[str]
    left_out: set[str]
    """Predicted, but without a reference to score against."""
    leaks: Leaks


def _tested(cell: Cell) -> _Tested:
    predicted, scores = cell.predictions()[["recording", "fold"]].drop_duplicates(), cell.scores()
    names = set(predicted.recording)
    scored = names & set(scores.recording) if "recording" in scores else names
    left_out = names - scored - {r.id for r in cell.recordings() if is_unlabelled(r)}
    return _Tested(cell, scored, left_out, find_leaks(cell, predicted))


def with_common_columns(
    table: pd.DataFrame, cells: Sequence[Cell], job: CellsJob, part: RowRecordings | None = None
) -> pd.DataFrame:
    """A column that the kind has filled itself stays as it is."""
    if not job["systems"]:
        return table if "seen_speakers" in table else table.assign(seen_speakers=0)
    table = table.reset_index(drop=True)
    tested = [_tested(cell) for cell in cells]
    for warning in dict.fromkeys(warning for one in tested for warning in _warnings(one)):
        log.warning("%s", warning)
    # A user's kind may lack these columns, or fill them with something else.
    keys = {
        column: field
        for column, field in _KEYS.items()
        if column in table and table[column].isin([getattr(c, field) for c in cells]).all()
    }
    behind: dict[tuple[str, ...], list[_Tested]] = {}
    for one in tested:
        behind.setdefault(tuple(getattr(one.cell, f) for f in keys.values()), []).append(one)
    rows = [(row, behind.get(tuple(row[c] for c in keys), [])) for row in table.to_dict("records")]
    counts = pd.DataFrame(
        [_counts(row, found, part) for row, found in rows],
        columns=["left_out", "seen_speakers", "shared_audio"],
    )
    table = table.join(counts.drop(columns=table.columns, errors="ignore"))
    if "system" in keys:
        table = _with_settings(table, [found[0].cell if found else None for _, found in rows], job)
    return table


def _counts(row: Row, found: Sequence[_Tested], part: RowRecordings | None) -> tuple[int, int, int]:
    left_out, speakers, audio = set(), set(), set()
    for one in found:
        left_out |= {(one.cell.test, name) for name in one.left_out}
        for name in one.scored.intersection(part(one.cell, row)) if part else one.scored:
            speakers |= one.leaks.speakers.get(name, set())
            if name in one.leaks.audio:
                audio.add((one.cell.test, name))
    return len(left_out), len(speakers), len(audio)


def _with_settings(
    table: pd.DataFrame, cells: Sequence[Cell | None], job: CellsJob
) -> pd.DataFrame:
    """What `best_of` chose, and the keys that vary within a grid."""
    columns = {}
    if any(settings.get("best_of") for settings in job["systems"].values()):
        columns["chosen"] = [
            cell.described(lambda choice: {"name": choice.name})["name"]
            if cell and cell.settings.get("best_of")
            else ""
            for cell in cells
        ]
    keys = job.get("grid_keys", [])

    def varied(choice: Choice) -> dict[str, Any]:
        return {} if choice.settings.get("fuse") else {k: choice.settings.get(k) for k in keys}

    settings = [cell.described(varied) if cell else {} for cell in cells]
    columns |= {key: [as_text(own.get(key)) for own in settings] for key in keys}
    for name, values in columns.items():
        if name not in table:
            table[name] = values
        elif not _shows(table[name], values):
            table[f"setting_{name}"] = values
    return table


def _shows(column: pd.Series, values: Sequence[str]) -> bool:
    """Whether a column of the kind's own is this setting, and not a measure of the same name."""
    pairs = [(a, b) for a, b in zip(map(as_text, column), values, strict=True) if a and b]
    return bool(pairs) and all(a == b for a, b in pairs)


def _warnings(one: _Tested) -> Iterable[str]:
    cell, leaks = one.cell, one.leaks
    corpora = f"trained on {cell.train}, tested on {cell.test}"
    speakers = {speaker for name in one.scored for speaker in leaks.speakers.get(name, ())}
    if speakers and cell.settings.get("target") != "speaker":  # naming one needs to know them
        advice = " If the ids name other people, set `speaker_ids: own` on either corpus."
        is_other = cell.train != cell.test or any("earlier_speakers" in a for a in cell.about)
        yield (
            f"{corpora}: {len(speakers)} test speaker(s) were trained or validated on, which "
            f"flatters the scores: {_listed(speakers)}.{advice * is_other}"
        )
    if copies := [f"{name} = {leaks.audio[name]}" for name in one.scored & set(leaks.audio)]:
        yield (
            f"{corpora}: {len(copies)} test recording(s) have audio identical to a recording of "
            f"the training corpus: {_listed(copies)}. Remove one of each pair with `exclude`."
        )
    if one.left_out:
        yield (
            f"{len(one.left_out)} recording(s) of {cell.test} are left out of the "
            f"{cell.settings['task']} scores, having no reference: {_listed(one.left_out)}."
            + " If their `events` mark a kind that did not occur, name it in `labelled_events`."
            * any(r.events is not None for r in cell.recordings() if r.id in one.left_out)
        )
    if cell.folds > 1 and official_test(cell.corpus(cell.train), cell.job["splits"][cell.train]):
        yield (
            f"{cell.train} has a `test` split, so its {cell.folds} folds differ only in their "
            "validation set. `train_on_test_split: true` makes folds of all its rows."
        )


def _listed(names: Iterable[str]) -> str:
    return first_few(sorted(names), _MOST_NAMED)
