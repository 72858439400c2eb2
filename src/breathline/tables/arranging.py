"""Choose a table's rows, mark the best, lay it out train by test, or set two runs side by side."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from breathline.errors import InputError, first_few, note
from breathline.tables.meanings import ALL, Cells, group_columns, key_columns, question_columns
from breathline.tables.render import NUMBER, Column, as_typed

Key = tuple[str, ...]


def _keys(table: Cells, names: Sequence[str]) -> list[Key]:
    count = len(next(iter(table.values()), ()))
    return list(zip(*(table[name] for name in names), strict=True)) if names else [()] * count


def _numbered(keys: Sequence[Key]) -> list[Key]:
    """With each one's place among those that are equal to it."""
    seen: Counter[Key] = Counter()
    found = []
    for key in keys:
        found.append((*key, str(seen[key])))
        seen[key] += 1
    return found


def chosen_rows(table: Cells, wanted: Mapping[str, Sequence[str]]) -> Cells:
    """Those that have one of the wanted values in each column. Systems come in the order given."""
    rows = list(range(len(_keys(table, ()))))
    for name, values in wanted.items():
        cells = list(map(as_typed, table[name]))
        if absent := [value for value in values if value not in cells]:
            known = first_few(list(dict.fromkeys(cells)), 20)
            raise InputError(f"no row has the {name} {absent[0]!r}. Choose from: {known}.")
        rows = [row for row in rows if cells[row] in values]
    if not rows:
        raise InputError("no row has all of these values. Leave some out of `--rows`.")
    if systems := list(wanted.get("system", ())):
        questions = _keys(table, question_columns(table))
        first = {question: row for row, question in reversed(list(enumerate(questions)))}
        rows.sort(key=lambda r: (first[questions[r]], systems.index(as_typed(table["system"][r]))))
    return {name: [cells[row] for row in rows] for name, cells in table.items()}


def question_starts(table: Cells) -> list[int]:
    """The rows at which a block of systems begins. None where each row is a block of its own."""
    questions = _keys(table, question_columns(table))
    starts = [row for row in range(1, len(questions)) if questions[row] != questions[row - 1]]
    return starts if len(starts) < len(questions) - 1 else []


def with_best(columns: Sequence[Column], table: Cells, higher: Mapping[str, bool]) -> list[Column]:
    """The best of the systems that answer one question. Figures that print alike are a tie."""
    blocks: dict[Key, list[int]] = {}
    for row, question in enumerate(_keys(table, question_columns(table))):
        blocks.setdefault(question, []).append(row)

    def best(column: Column) -> frozenset[int]:
        found: list[int] = []
        for rows in blocks.values():
            shown = {row: column.cells[row].partition(" ")[0] for row in rows}
            values = {row: float(text) for row, text in shown.items() if NUMBER.fullmatch(text)}
            if len(values) > 1:
                top = (max if higher[column.name] else min)(values.values())
                found += [row for row, value in values.items() if value == top]
        return frozenset(found)

    return [replace(c, best=best(c)) if c.name in higher and c.is_numeric else c for c in columns]


def train_by_test(columns: Sequence[Column], table: Cells) -> tuple[list[Column], list[int]]:
    """A column for each test corpus and measure; and the rows at which a block begins."""
    keys = [c for c in columns if c.is_key and c.name != "test_corpus"]
    measures, tests = [c for c in columns if not c.is_key], table["test_corpus"]
    found = _numbered(_keys(table, [*(key.name for key in keys), "test_corpus"]))
    places: dict[Key, dict[str, int]] = {}
    for row, (*key, test, again) in enumerate(found):
        places.setdefault((*key, again), {})[test] = row
    firsts = [min(own.values()) for own in places.values()]
    laid_out = [replace(key, cells=[key.cells[row] for row in firsts]) for key in keys]
    starts = question_starts({key.name: key.cells for key in laid_out})
    for test in dict.fromkeys(tests):
        rows = [own.get(test) for own in places.values()]
        for measure in measures:
            laid_out.append(
                replace(
                    measure,
                    heading=f"{measure.heading} on {as_typed(test)}",
                    cells=["" if row is None else measure.cells[row] for row in rows],
                    best=frozenset(place for place, row in enumerate(rows) if row in measure.best),
                )
            )
    return laid_out, starts


def compared(table: Cells, before: Cells, measures: Sequence[str]) -> Cells:
    """Each measure as `NAME_before`, `NAME` and `NAME_change`, for every row of either table."""
    runs = [dict(table), dict(before)]
    for name in {*group_columns(table), *group_columns(before)}:
        for run in runs:
            run.setdefault(name, [ALL] * len(_keys(run, ())))
    asked = {*key_columns(table), *key_columns(before)}
    names = [name for name in runs[0] if name in asked and name in runs[1]]
    now, then = ({key: row for row, key in enumerate(_numbered(_keys(r, names)))} for r in runs)
    if not now.keys() & then.keys():
        raise InputError(f"the two tables share no row: they differ in {', '.join(names)}.")
    if lone := len(now.keys() ^ then.keys()):
        note(f"{lone} row(s) are in only one of the two tables.")
    keys = [*now, *(key for key in then if key not in now)]

    def cells(run: Cells, rows: Mapping[Key, int], name: str) -> list[str]:
        return [run[name][rows[key]] if key in rows and name in run else "" for key in keys]

    found = {name: [key[place] for key in keys] for place, name in enumerate(names)}
    for name in measures:
        for end in ("", "_low", "_high"):
            found[f"{name}_before{end}"] = cells(before, then, name + end)
            found[name + end] = cells(table, now, name + end)
        found[f"{name}_change"] = [
            f"{float(new) - float(old):.6g}" if all(map(NUMBER.fullmatch, (new, old))) else ""
            for new, old in zip(found[name], found[f"{name}_before"], strict=True)
        ]
    return found
