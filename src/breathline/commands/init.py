"""Make a study folder with a config to edit, in which `breathline run` works."""

import argparse
import shlex
from pathlib import Path

from breathline.commands._workflow import workflow_folder
from breathline.errors import InputError
from breathline.io.atomic import write_text

_NOTE = """\
# This study's settings, which `breathline run` lays over those that come with breathline.
# Deleting an entry here brings back the shipped one; set it to null to remove it.
#
"""
_MANIFEST = "recording,speaker,audio,belt\n"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="it is made if need be")


def run(args: argparse.Namespace) -> int:
    folder, workflow = args.folder, workflow_folder()
    copied = [*workflow.glob("configs/*.yaml"), *workflow.glob("profiles/slurm/*.yaml")]
    files = {
        **{path.relative_to(workflow): path.read_text(encoding="utf-8") for path in copied},
        Path("data/mine.csv"): _MANIFEST,
        Path("config.yaml"): _NOTE + (workflow / "config.yaml").read_text(encoding="utf-8"),
    }
    try:
        if (folder / "config.yaml").exists():
            raise InputError(f"{folder} already has a config.yaml. Name another folder.")
        for name, text in files.items():
            if not (folder / name).exists():
                write_text(folder / name, text)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written to ({error.strerror}). Name another folder."
        ) from None
    print(
        f"To run the demo: cd {shlex.quote(str(folder))} && breathline run\n"
        "For your own recordings, list them in data/mine.csv and name it in config.yaml."
    )
    return 0
