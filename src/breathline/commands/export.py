"""Add the ONNX form to a trained model, which `analyze` then runs without torch."""

import argparse
from pathlib import Path

from breathline.errors import InputError
from breathline.installation import require


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="MODEL_DIR", help="a trained system, or one fold of it"
    )
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE.py",
        help="each Python file of your own that it needs",
    )
    parser.add_argument(
        "--model", action="append", default=[], type=Path, metavar="FILE.py", help="the same"
    )


def run(args: argparse.Namespace) -> int:
    for package in ("torch", "onnx"):
        require(package, "`export`")
    from breathline.commands._export import export

    try:
        for path, difference in export(args.folder, [*args.files, *args.model]):
            print(f"{path}: agrees with torch to {difference:.0e}")
    except OSError as error:
        raise InputError(
            f"{error.filename or args.folder} cannot be written ({error.strerror}). "
            "Copy the model to a folder of your own."
        ) from None
    return 0
