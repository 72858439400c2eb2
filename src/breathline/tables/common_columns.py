"""The columns and warnings that every table gets, whatever its kind."""

import logging
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import pandas as pd

from breathline.corpora.splits import is_unlabelled, official_test
from breathline.errors import first_few
from breathline.scoring.intervals import FEWEST_SPEAKERS
from breathline.tables.baseline import learns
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


class Audit:
    """What each of a table's cells was tested on, and what it had met of that before."""

    def __init__(self, cells: Sequence[Cell], part: RowRecordings | None = None) -> None:
        each = [one for cell in cells if cell.job["systems"] for one in cell.each_seed()]
        self._tested = {(c.train, c.stored, c.test): _tested(c) for c in each}
        self._part = part

    def warn(self) -> None:
        """Each warning once. One about a leak names all the systems that it holds for."""
        leaks: dict[str, dict[str, None]] = {}
        for one in self._tested.values():
            for warning in _leak_warnings(one):
                leaks.setdefault(warning, {})[one.cell.system] = None
        for warning, systems in leaks.items():
            log.warning("%s %s", first_few(list(systems), _MOST_NAMED), warning)
        for warning in dict.fromkeys(w for one in self._tested.values() for w in _warnings(one)):
            log.warning("%s", warning)

    def with_counts(self, table: pd.DataFrame, cells: Sequence[Cell]) -> pd.DataFrame:
        """A column that the kind has filled itself stays as it is."""
        if not self._tested:
            return table if "seen_speakers" in table else table.assign(seen_speakers=0)
        table = table.reset_index(drop=True)
        rows = zip(table.to_dict("records"), _behind(table, cells), strict=True)
        counts = pd.DataFrame(
            [_counts(row, list(map(self._of, found)), self._part) for row, found in rows],
            columns=["left_out", "seen_speakers", "shared_audio"],
        )
        return table.join(counts.drop(columns=table.columns, errors="ignore"))

    def _of(self, cell: Cell) -> _Tested:
        whole = self._tested[cell.train, cell.stored, cell.test]
        if cell.only is None:
            return whole
        return _Tested(cell, whole.scored & cell.only, whole.left_out & cell.only, whole.leaks)


def _keys(table: pd.DataFrame, cells: Sequence[Cell]) -> dict[str, str]:
    """A user's kind may lack these columns, or fill them with something else."""
    return {
        column: field
        for column, field in _KEYS.items()
        if column in table and table[column].isin([getattr(c, field) for c in cells]).all()
    }


def _behind(table: pd.DataFrame, cells: Sequence[Cell]) -> list[list[Cell]]:
    """The cells that each row may stand for."""
    keys = _keys(table, cells)
    found: dict[tuple[str, ...], list[Cell]] = {}
    for cell in cells:
        found.setdefault(tuple(getattr(cell, field) for field in keys.values()), []).append(cell)
    return [found.get(tuple(row[c] for c in keys), []) for row in table.to_dict("records")]


def _counts(row: Row, found: Sequence[_Tested], part: RowRecordings | None) -> tuple[int, int, int]:
    left_out, speakers, audio = set(), set(), set()
    for one in found:
        left_out |= {(one.cell.test, name) for name in one.left_out}
        for name in one.scored.intersection(part(one.cell, row)) if part else one.scored:
            speakers |= one.leaks.speakers.get(name, set())
            if name in one.leaks.audio:
                audio.add((one.cell.test, name))
    return len(left_out), len(speakers), len(audio)


def with_settings(table: pd.DataFrame, given: Sequence[Cell]) -> pd.DataFrame:
    """What `best_of` chose, the keys that vary within a grid, and the amount of training data."""
    job = given[0].job
    if not job["systems"] or "system" not in _keys(table, given):
        return table
    cells = [found[0] if found else None for found in _behind(table, given)]
    table, columns = table.copy(), {}
    if any(settings.get("best_of") for settings in job["systems"].values()):
        columns["chosen"] = [
            cell.described(lambda choice: {"name": choice.name})["name"]
            if cell and cell.settings.get("best_of")
            else ""
            for cell in cells
        ]
    keys = job.get("grid_keys", [])
    has_shares = any(system.get("train_fraction", 1) != 1 for system in job["systems"].values())
    keys = [*keys, "train_fraction"] if has_shares else keys

    def varied(choice: Choice) -> dict[str, Any]:
        return {} if choice.settings.get("fuse") else {k: choice.settings.get(k) for k in keys}

    settings = [cell.described(varied) if cell else {} for cell in cells]
    columns |= {key: [as_text(own.get(key)) for own in settings] for key in keys}
    for name, values in columns.items():
        if name not in table:
            table[name] = values
        elif not _shows(table[name], values):
            table[f"setting_{name}"] = values
    if has_shares:
        amounts = {id(cell): _amount(cell) for cell in given}
        found = pd.DataFrame([amounts.get(id(cell), {}) for cell in cells], table.index)
        table = table.join(found.drop(columns=table.columns, errors="ignore"))
    return table


def _amount(cell: Cell) -> dict[str, float]:
    """What a fold has learnt from, on average. Nothing for a system that is not trained here."""
    folds = [about for one in cell.each_seed() for about in one.about if about["train_speakers"]]
    if not folds or not learns(cell):
        return {}
    return {
        "train_speakers": fmean(len(about["train_speakers"]) for about in folds),
        "train_minutes": fmean(about.get("train_minutes", math.nan) for about in folds),
    }


def with_interval_notes(table: pd.DataFrame) -> pd.DataFrame:
    """`interval_note` says why a figure stands without its interval."""
    names = [n for n in table if f"{n}_low" in table and f"{n}_high" in table]
    if not names or "interval_note" in table:
        return table
    notes = []
    for row in table.to_dict("records"):
        bare = [str(n) for n in names if pd.notna(row[n]) and pd.isna(row[f"{n}_low"])]
        speakers = row.get("speakers")
        if not bare:
            notes.append("")
        elif isinstance(speakers, int | float) and speakers < FEWEST_SPEAKERS:
            notes.append(f"no interval: it needs {FEWEST_SPEAKERS} speakers, and has {speakers:g}")
        else:
            notes.append(f"no interval for {first_few(bare, 3)}: too few speakers bear on that")
    return table.assign(interval_note=notes)


def _shows(column: pd.Series, values: Sequence[str]) -> bool:
    """Whether a column of the kind's own is this setting, and not a measure of the same name."""
    pairs = [(a, b) for a, b in zip(map(as_text, column), values, strict=True) if a and b]
    return bool(pairs) and all(a == b for a, b in pairs)


def _leak_warnings(one: _Tested) -> Iterable[str]:
    """Each goes on from the names of systems."""
    cell, leaks = one.cell, one.leaks
    corpora = f"trained on {cell.train}, tested on {cell.test}"
    speakers = {speaker for name in one.scored for speaker in leaks.speakers.get(name, ())}
    copies = [f"{name} = {leaks.audio[name]}" for name in one.scored & set(leaks.audio)]
    is_part = cell.train != cell.test and copies and len(copies) == len(one.scored)
    if is_part and not cell.settings.get("pretrained"):
        test = cell.job["corpora"].get(cell.test, {})
        columns = [*(test.get("where") or ()), *(test.get("exclude") or ())] or ["COLUMN"]
        whose = f" Its speakers are {_listed(speakers)}." if speakers else ""
        yield (
            f"{corpora}: {cell.test} is a part of {cell.train}, so these scores are of training "
            f"data, and too good. For its rows out of fold, take {cell.test} out of `test` and "
            f"write `by: [{'+'.join(columns)}]`.{whose}"
        )
        return
    if speakers and cell.settings.get("target") != "speaker":  # naming one needs to know them
        advice = ""
        if cell.train != cell.test or any("earlier_speakers" in a for a in cell.about):
            advice = " If the ids name other people, set `speaker_ids: own` on either corpus."
        if cell.train != cell.test:
            advice += " To score a group of the training corpus out of fold, use the table's `by`."
        yield (
            f"{corpora}: {len(speakers)} test speaker(s) were trained or validated on, which "
            f"flatters the scores: {_listed(speakers)}.{advice}"
        )
    if copies:
        yield (
            f"{corpora}: {len(copies)} test recording(s) have audio identical to a recording of "
            f"the training corpus: {_listed(copies)}. Remove one of each pair with `exclude`."
        )


def _warnings(one: _Tested) -> Iterable[str]:
    cell = one.cell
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
