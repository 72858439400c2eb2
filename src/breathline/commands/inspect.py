"""Show how a belt, label or audio file is read, and draw a belt under its audio."""

import argparse
from pathlib import Path

from breathline.commands._cells import add_cell_flags, given_cells
from breathline.errors import noted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a belt, a label file or a recording")
    parser.add_argument(
        "--as",
        dest="kind",
        choices=("belt", "events", "audio"),
        help="what the file is, if its contents give the wrong idea",
    )
    parser.add_argument("--audio", metavar="FILE", help="its recording, to check sign and sync")
    parser.add_argument("--events", metavar="FILE", help="labels to draw beside a belt")
    parser.add_argument("--plot", metavar="PICTURE", help="draw it in this PNG, PDF or SVG file")
    parser.add_argument(
        "--span",
        nargs=2,
        type=float,
        metavar=("START_S", "END_S"),
        help="the times to draw (default: the first minute)",
    )
    add_cell_flags(parser, "Each does what the manifest column of the same name does.")


def run(args: argparse.Namespace) -> int:
    from breathline.commands import _inspection
    from breathline.corpora.manifest import Row, choice_problems, refuse

    cells = given_cells(args)
    refuse(list(choice_problems(cells)))
    kind = args.kind or _inspection.guess_kind(Path(args.file), cells, bool(args.audio))
    files = {"audio": args.audio, "events": args.events, kind: args.file}
    row = Row(cells | {column: path for column, path in files.items() if path}, Path(), args.file)
    print(args.file)
    with noted() as notes:
        try:
            for name, text in _inspection.describe(kind, row):
                print(f"  {name:<11}{text}", flush=True)
            if args.plot:
                from breathline.commands._picture import draw

                draw(row, Path(args.plot), args.span)
                print(f"  {'picture':<11}{args.plot}")
        finally:
            for note in dict.fromkeys(notes):
                print(f"warning: {note}")
    return 0
