"""The groups of recordings that `by` gives rows of their own."""

import logging
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from breathline.corpora.lung_values import is_missing
from breathline.corpora.prepared import Recording
from breathline.errors import InputError, first_few
from breathline.io.numbers import decimal_mark, parse_number
from breathline.tables.cell import Cell
from breathline.tables.meanings import ALL, crossed

log = logging.getLogger(__name__)

UNKNOWN = "unknown"
_MANY_VALUES = 12

Value = tuple[float, str]
"""Its place in the order of rows, and its text."""


@dataclass(frozen=True)
class Group:
    by: str
    values: dict[str, str]
    """For each of its columns: one, or several that are crossed."""
    cells: list[Cell]

    def __str__(self) -> str:
        return " and ".join(f"{column} {value}" for column, value in self.values.items())


def groups_of(cells: Sequence[Cell]) -> Iterator[Group]:
    """Each with the cells that have tested any of its recordings."""
    job = cells[0].job
    cuts = dict(job["by"])
    corpora = {cell.test: cell.recordings() for cell in cells}
    known = {column for own in corpora.values() for r in own for column in r.labels}
    tested = [set(cell.predictions().recording) if job["systems"] else None for cell in cells]
    for by in cuts:
        columns = [by] if by in known else crossed(by)
        if absent := [column for column in columns if column not in known]:
            raise InputError(
                f"Config, tables.{job['table']}.by: no test corpus has a column {absent[0]!r}. "
                f"Choose from: {', '.join(sorted(known))}."
            )
        for values, ids in sorted(_members(corpora, columns, cuts).items()):
            own = [
                replace(cell, only=frozenset(ids[cell.test]))
                for cell, names in zip(cells, tested, strict=True)
                if cell.test in ids and (names is None or names & ids[cell.test])
            ]
            if own:
                yield Group(
                    by, {c: text for c, (_, text) in zip(columns, values, strict=True)}, own
                )


def _members(
    corpora: Mapping[str, Sequence[Recording]],
    columns: Sequence[str],
    cuts: Mapping[str, Sequence[float]],
) -> dict[tuple[Value, ...], dict[str, set[str]]]:
    """For each combination of values, its recordings' ids in each corpus."""
    found: dict[tuple[Value, ...], dict[str, set[str]]] = {}
    for corpus, recordings in corpora.items():
        if absent := [c for c in columns if not any(c in r.labels for r in recordings)]:
            log.warning("%s has no column %r, and so no rows by it", corpus, absent[0])
            continue
        values = [_values(recordings, column, cuts.get(column, ())) for column in columns]
        for recording, *own in zip(recordings, *values, strict=True):
            found.setdefault(tuple(own), {}).setdefault(corpus, set()).add(recording.id)
    return found


def _values(recordings: Sequence[Recording], column: str, cuts: Sequence[float]) -> list[Value]:
    texts = [recording.labels.get(column, "") for recording in recordings]
    mark, unknown = decimal_mark(texts), (float("inf"), UNKNOWN)
    if not cuts:
        # A word such as `none` or `NA` may be an answer, so it keeps a row of its own.
        stated = set(texts) - {"", UNKNOWN}
        places = _places(stated, column, mark)
        shown = {text: f'"{text}"' if text == ALL else text for text in stated}
        return [(places[text], shown[text]) if text in stated else unknown for text in texts]
    ranges = [f"{low:g} to under {high:g}" for low, high in pairwise(cuts)]
    ranges = [f"under {cuts[0]:g}", *ranges, f"{cuts[-1]:g} and over"]
    values = []
    for recording, text in zip(recordings, texts, strict=True):
        try:
            place = None if is_missing(text) else bisect_right(cuts, parse_number(text, mark))
        except ValueError as error:
            raise InputError(
                f"{recording.origin}: `by` cuts {column} at numbers, but {error}. Correct that "
                "cell, or empty it."
            ) from None
        values.append(unknown if place is None else (place, ranges[place]))
    return values


def _places(texts: set[str], column: str, mark: str | None) -> dict[str, float]:
    """Numbers go by their size. Words all get 0, and so go by the alphabet."""
    spellings: dict[str, list[str]] = {}
    for text in sorted(texts):
        spellings.setdefault(" ".join(text.casefold().split()), []).append(repr(text))
    if alike := [" and ".join(own) for own in spellings.values() if len(own) > 1]:
        log.warning(
            "`by: %s` keeps %s apart. If they mean the same, spell them alike in the manifest",
            *(column, first_few(alike, 3)),
        )
    try:
        numbers = {text: parse_number(text, mark) for text in texts if not is_missing(text)}
    except ValueError:
        return dict.fromkeys(texts, 0)
    if len(numbers) > _MANY_VALUES and column not in ("speaker", "recording"):
        log.warning(
            "`by: %s` gives a row to each of %d numbers. Cut points join them: `by: [{%s: [%g]}]`",
            *(column, len(numbers), column, sorted(numbers.values())[len(numbers) // 2]),
        )
    return {text: numbers.get(text, float("inf")) for text in texts}
