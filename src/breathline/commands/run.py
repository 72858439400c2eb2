"""Run the workflow in this folder. Every argument but --progress goes to snakemake."""

import argparse
import os
import re
import sys
from collections.abc import Sequence

from breathline.commands._workflow import workflow_folder
from breathline.installation import require_posix
from breathline.jobs import progress

PASSES_ARGUMENTS = True
"""What follows the command is not parsed, and arrives as `args.arguments`."""

_SETS_CORES = re.compile(r"-[a-zA-Z]*[jc](\d*|all)|-e|--(jobs|cores|profile|executor)(=.*)?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("arguments", nargs="*", help="targets and options of snakemake")
    parser.add_argument("--progress", action="store_true", help="one line in place of its log")


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    """With all cores, unless the arguments say how many or where to run."""
    cores = [] if any(map(_SETS_CORES.fullmatch, arguments)) else ["--cores", "all"]
    snakefile = str(workflow_folder() / "Snakefile")
    return [sys.executable, "-m", "snakemake", *cores, "--snakefile", snakefile, *arguments]


def run(args: argparse.Namespace) -> int:
    require_posix()
    arguments = [word for word in args.arguments if word != "--progress"]
    if arguments != args.arguments:
        os.environ[progress.VARIABLE] = "1"
    # Taking this process's place gives snakemake its signals and its exit code.
    os.execv(sys.executable, snakemake_command(arguments))
