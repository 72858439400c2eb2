"""Make a study folder with a config, an empty manifest and an example model to edit."""

import argparse
import shlex
from pathlib import Path

from breathline.commands._workflow import workflow_folder
from breathline.errors import InputError
from breathline.io.atomic import write_text

_TEMPLATE = Path(__file__).with_name("study_template")
_COPIED = ("gru.py", "paper.yaml", "config.yaml")
_MANIFEST = "recording,speaker,audio,belt\n"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder, which may be new")


def run(args: argparse.Namespace) -> int:
    folder, workflow = args.folder, workflow_folder()
    copied = [*workflow.glob("configs/*.yaml"), *workflow.glob("profiles/slurm/*.yaml")]
    files = {
        **{path.relative_to(workflow): path.read_text(encoding="utf-8") for path in copied},
        Path("data/mine.csv"): _MANIFEST,
        **{Path(n): (_TEMPLATE / n).read_text(encoding="utf-8") for n in _COPIED},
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
        "To train the example model, gru.py, on simulated speech:\n"
        f"  cd {shlex.quote(str(folder))}\n"
        "  breathline run my_table\n"
        "  breathline show results/tables/my_table.csv\n"
        "For your own recordings, list them in data/mine.csv and edit config.yaml.\n"
        "paper.yaml goes on to seeds, groups, figures for print and a methods text."
    )
    return 0
