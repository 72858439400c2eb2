"""Print a result table or a Parquet file in aligned columns, or fit to paste into a paper."""

import argparse


def _pair(word: str) -> tuple[str, str]:
    name, mark, value = word.partition("=")
    if not (name and mark):
        raise argparse.ArgumentTypeError(f"{word!r} needs a column's name, then `=`, then a value")
    return name.strip().lower(), value


def _digits(word: str) -> tuple[str, int]:
    name, _, count = word.rpartition("=")
    if not count.isdecimal() or int(count) > 12:
        raise argparse.ArgumentTypeError(f"{word!r} is no number of decimals, such as 2 or r=3")
    return name.strip().lower(), int(count)


def _above_zero(word: str) -> float:
    if not 0 < (number := float(word)) < float("inf"):
        raise argparse.ArgumentTypeError(f"{word} is not above 0")
    return number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", help="a CSV or Parquet file, such as results/tables/cross_db.csv")
    parser.add_argument("--columns", nargs="+", metavar="NAME", help="only these")
    parser.add_argument(
        "--rows",
        nargs="+",
        type=_pair,
        default=[],
        metavar="NAME=A,B",
        help="only the rows with these values, such as system=lstm,pause_rule sex=all",
    )
    parser.add_argument("--first", type=_above_zero, metavar="N", help="only so many rows")
    parser.add_argument(
        "--format",
        choices=("text", "latex", "markdown"),
        default="text",
        help="latex and markdown show the main columns, with each interval beside its value",
    )
    parser.add_argument(
        "--paper", action="store_true", help="headers in words, and the best system in bold"
    )
    parser.add_argument(
        "--digits",
        nargs="+",
        type=_digits,
        default=[],
        metavar="N",
        help="decimals of every measure, or of one: 2 rate_mae=1",
    )
    parser.add_argument(
        "--headers", nargs="+", type=_pair, default=[], metavar="NAME=TEXT", help="your own"
    )
    parser.add_argument(
        "--best",
        nargs="*",
        metavar="NAME",
        help="set only these measures' best in bold; for your own, write NAME=high or NAME=low",
    )
    layout = parser.add_mutually_exclusive_group()
    layout.add_argument(
        "--train-by-test", action="store_true", help="a column for each test corpus"
    )
    layout.add_argument(
        "--compare", metavar="FILE", help="an earlier run's table: before, now and the change"
    )
    parser.add_argument(
        "--width-cm",
        type=_above_zero,
        metavar="CM",
        help="the width of the text that the LaTeX must fit; by default 12.1, as in `article`",
    )


def run(args: argparse.Namespace) -> int:
    from breathline.commands._show import shown

    print(shown(args))
    return 0
