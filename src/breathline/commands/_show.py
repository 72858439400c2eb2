"""The text that `breathline show` prints."""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from breathline.errors import InputError, note
from breathline.installation import require
from breathline.io.files import read_head
from breathline.io.numbers import decimal_mark, parse_number
from breathline.io.stored import read_parquet
from breathline.io.tables import read_table
from breathline.tables import arranging, render
from breathline.tables.latex import ARTICLE_CM, latex
from breathline.tables.meanings import HIGHER_IS_BETTER, LOWER_IS_BETTER, Cells, key_columns


def shown(args: argparse.Namespace) -> str:
    table = _read(args.table, args.rows, args.first)
    names = [name.lower() for name in args.columns or ()]
    digits, headers = dict(args.digits), dict(args.headers)
    _require_columns(args.table, table, [*names, *filter(None, digits)])
    is_arranged = args.paper or args.train_by_test or args.compare or args.best is not None
    if args.format == "text" and not is_arranged:
        _require_columns(args.table, table, headers)
        return _as_stored(table, names or list(table), digits, headers)
    table = _with_plain_numbers(table)
    if not any(table.values()):
        raise InputError(f"{args.table} has no rows. Build the table again.")
    if remarks := list(filter(None, table.get("interval_note", ()))):
        note(f"{args.table}: {len(remarks)} row(s) have an `interval_note`, such as: {remarks[0]}.")
    if args.compare:
        table, names = _compared(args, table, names)
        digits |= {
            f"{n}_{e}": digits[n] for n in filter(None, digits) for e in ("before", "change")
        }
    elif args.train_by_test:
        _require_columns(args.table, table, ["train_corpus", "test_corpus"])
        keys = key_columns(table)
        names = [*keys, *_measures(args.table, table, [n for n in names if n not in keys])]
    _require_columns(args.table, table, headers)
    columns = render.columns_for_print(table, names, digits, args.paper)
    if args.paper or args.train_by_test:
        _warn_of_leaks(args.table, table, columns)
    columns = [replace(c, heading=headers.get(c.name, c.heading)) for c in columns]
    columns = arranging.with_best(columns, table, _directions(args, table))
    breaks = arranging.question_starts(table)
    if args.train_by_test:
        columns, breaks = arranging.train_by_test(columns, table)
    if args.format == "latex":
        return latex(columns, args.width_cm or ARTICLE_CM, breaks if is_arranged else ())
    return render.markdown(columns) if args.format == "markdown" else render.plain(columns)


def _read(path: str, rows: Sequence[tuple[str, str]], first: float | None) -> Cells:
    count = None if first is None else int(first)
    if read_head(Path(path)).startswith(b"PAR1"):
        require("pyarrow", "Parquet")
        frame = read_parquet(path, is_ours=False).iloc[: None if rows else count]
        table: Cells = {str(name).lower(): list(map(_as_text, frame[name].array)) for name in frame}
    else:
        found = read_table(path)
        table = {name: [row[name] for row in found.rows] for name in found.columns}
    if rows:
        _require_columns(path, table, (name for name, _ in rows))
        wanted: dict[str, list[str]] = {}
        for name, text in rows:  # a value may itself hold a comma
            is_whole = text in map(render.as_typed, table[name])
            wanted.setdefault(name, []).extend(
                [text] if is_whole else map(str.strip, text.split(","))
            )
        try:
            table = arranging.chosen_rows(table, wanted)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return {name: cells[:count] for name, cells in table.items()}


def _with_plain_numbers(table: Cells) -> Cells:
    """A spreadsheet may have saved a measure with a decimal comma, or as 1E-05."""
    found, keys = dict(table), ("baseline", *key_columns(table))
    for name, cells in table.items():
        if name not in keys and any(sign in cell for cell in cells for sign in ",E"):
            mark = decimal_mark(cells)
            with suppress(ValueError):
                found[name] = [cell and repr(parse_number(cell, mark)) for cell in cells]
    return found


def _as_text(value: Any) -> str:
    text = str(value)
    if hasattr(value, "__len__"):
        return " ".join(text.split())
    return "" if text in ("nan", "None", "<NA>", "NaT") else text


def _require_columns(path: str, table: Cells, names: Iterable[str]) -> None:
    for name in names:
        if name not in table:
            raise InputError(f"{path} has no column {name!r}. Choose from: {', '.join(table)}.")


def _measures(path: str, table: Cells, named: Sequence[str]) -> list[str]:
    if not (measures := list(named) or render.main_measures(table)):
        raise InputError(f"{path} has no main measure. Name some with `--columns`.")
    return measures


def _compared(args: argparse.Namespace, table: Cells, names: list[str]) -> tuple[Cells, list[str]]:
    before = _with_plain_numbers(_read(args.compare, (), None))
    if kept := [(n, text) for n, text in args.rows if n in before]:
        wanted = {n: [c for c in map(render.as_typed, table[n]) if c in before[n]] for n, _ in kept}
        before = arranging.chosen_rows(before, wanted) if all(wanted.values()) else before
    keys = key_columns(table)
    measures = _measures(args.table, table, [name for name in names if name not in keys])
    _require_columns(args.compare, before, measures)
    try:
        both = arranging.compared(table, before, measures)
    except InputError as error:
        raise InputError(f"{args.table} and {args.compare}: {error}") from None
    return both, [name for name in both if not name.endswith(("_low", "_high"))]


def _directions(args: argparse.Namespace, table: Cells) -> dict[str, bool]:
    """For each measure whose best is bold, whether that is its highest."""
    known = dict.fromkeys(HIGHER_IS_BETTER, True) | dict.fromkeys(LOWER_IS_BETTER, False)
    if not args.best:
        return known if args.paper or args.best is not None else {}
    found = {}
    for word in args.best:
        name, _, way = word.lower().partition("=")
        if name == "none" and name not in table:
            continue
        _require_columns(args.table, table, [name])
        if way not in ("high", "low") and (way or name not in known):
            raise InputError(f"Say which {name} is best: `--best {name}=high` or `{name}=low`.")
        found[name] = way == "high" if way else known[name]
    return found


def _warn_of_leaks(path: str, table: Cells, columns: Sequence[render.Column]) -> None:
    for name in {"seen_speakers", "shared_audio"} - {column.name for column in columns}:
        if set(table.get(name, ())) - {"", "0"}:
            note(f"{path}: some rows have `{name}`, which flatters them. It is not printed.")


def _as_stored(
    table: Cells, names: Sequence[str], digits: Mapping[str, int], headers: Mapping[str, str]
) -> str:
    columns = [
        [
            headers.get(name, name),
            *(_short(c, digits.get(name, digits.get(""))) for c in table[name]),
        ]
        for name in names
    ]
    widths = [max(map(len, column)) for column in columns]
    return "\n".join(
        "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        for line in zip(*columns, strict=True)
    )


def _short(cell: str, digits: int | None) -> str:
    """Decimal fractions to three places, but never to 0; all else, such as the id 007, as it is."""
    whole, _, fraction = cell.partition(".")
    places = 3 if digits is None else digits
    if not (
        whole.removeprefix("-").isdecimal() and fraction.isdecimal() and len(fraction) > places
    ):
        return cell
    return f"{float(cell):.{places}f}" if round(float(cell), places) else f"{float(cell):.2g}"
