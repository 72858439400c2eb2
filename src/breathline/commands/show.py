"""Print a result table in aligned columns, or fit to paste into a paper."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", help="a CSV file, such as results/tables/cross_db.csv")
    parser.add_argument("--columns", nargs="+", metavar="NAME", help="only these")
    parser.add_argument(
        "--format",
        choices=("text", "latex", "markdown"),
        default="text",
        help="latex and markdown show the main columns, with each interval beside its value",
    )


def run(args: argparse.Namespace) -> int:
    from breathline.errors import InputError
    from breathline.io.tables import read_table
    from breathline.tables import render

    table = read_table(args.table)
    columns = [name.lower() for name in args.columns or table.columns]
    if missing := [name for name in columns if name not in table.columns]:
        known = ", ".join(table.columns)
        raise InputError(f"{args.table} has no column {missing[0]!r}. Choose from: {known}.")
    if args.format != "text":
        if not table.rows:
            raise InputError(f"{args.table} has no rows. Build the table again.")
        cells = {name: [row[name] for row in table.rows] for name in table.columns}
        printed = render.columns_for_print(cells, args.columns and columns)
        print(render.latex(printed) if args.format == "latex" else render.markdown(printed))
        return 0
    lines = [columns, *([_short(row[name]) for name in columns] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(w) for cell, w in zip(line, widths, strict=True)).rstrip())
    return 0


def _short(cell: str) -> str:
    """Decimal fractions to three places, but never to 0; all else, such as the id 007, as it is."""
    whole, _, fraction = cell.partition(".")
    is_long = whole.removeprefix("-").isdecimal() and fraction.isdecimal() and len(fraction) > 3
    if not is_long:
        return cell
    return f"{float(cell):.3f}" if round(float(cell), 3) else f"{float(cell):.2g}"
