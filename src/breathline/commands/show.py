"""Print a result table in aligned columns."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", help="a CSV file, such as results/tables/cross_db.csv")
    parser.add_argument("--columns", nargs="+", metavar="NAME", help="only these")


def run(args: argparse.Namespace) -> int:
    from breathline.errors import InputError
    from breathline.io.tables import read_table

    table = read_table(args.table)
    columns = [name.lower() for name in args.columns or table.columns]
    if missing := [name for name in columns if name not in table.columns]:
        known = ", ".join(table.columns)
        raise InputError(f"{args.table} has no column {missing[0]!r}. Choose from: {known}.")
    lines = [columns, *([_short(row[name]) for name in columns] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(w) for cell, w in zip(line, widths, strict=True)).rstrip())
    return 0


def _short(cell: str) -> str:
    """Decimal fractions to three places; all else, ids such as 007 included, as it is."""
    whole, _, fraction = cell.partition(".")
    is_long = whole.removeprefix("-").isdecimal() and fraction.isdecimal() and len(fraction) > 3
    return f"{float(cell):.3f}" if is_long else cell
