"""Find the breaths and coughs in speech recordings. Exit with 1 if any could not be analysed."""

import argparse
import gc
import io
import sys
import tempfile
from pathlib import Path

from breathline.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "audio",
        nargs="*",
        type=Path,
        metavar="AUDIO",
        help="audio or video files, folders of them, or manifests (.csv, .tsv, .xlsx)",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="for the results")
    parser.add_argument(
        "--manifest",
        type=Path,
        action="append",
        default=[],
        help="a table with `audio`; with `speaker` and `date`, each speaker gets a trend page",
    )
    parser.add_argument(
        "--model",
        action="append",
        default=[],
        metavar="DIR",
        help="a trained fold or system in place of the starter model, once for each task; "
        "and once for each Python file of your own that it needs",
    )
    parser.add_argument("--channel", help="one side of a call: a number from 0, left or right")
    parser.add_argument("--no-audio", action="store_true", help="leave the sound out of reports")


def run(args: argparse.Namespace) -> int:
    named = [*args.audio, *args.manifest]
    if not named:
        raise InputError("There is nothing to analyse. Name a recording, a folder or a manifest.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show is no fault
    gc.set_threshold(200_000, 20, 20)  # or it scans torch's million objects over and over
    from breathline.analysis.batch import analyze_all
    from breathline.analysis.outputs import TABLE
    from breathline.analysis.sources import find_sources
    from breathline.analysis.systems import load_systems

    if any(path.resolve() == (args.out / TABLE).resolve() for path in named):
        raise InputError(f"{args.out / TABLE} would be overwritten. Name another --out.")
    systems = load_systems(args.model)
    sources = find_sources(named, args.channel)
    is_one_file = len(named) == 1 and [source.path for source in sources] == named
    try:
        args.out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=args.out).close()
        problems = analyze_all(sources, systems, args.out, not args.no_audio, not is_one_file)
    except OSError as error:
        raise InputError(
            f"{args.out} cannot be written to ({error.strerror}). Name another folder as --out."
        ) from None
    return 1 if problems else 0
