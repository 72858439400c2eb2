"""Run the workflow in this folder. All arguments but --progress and --no-audio go to snakemake."""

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
    parser.add_argument("--no-audio", action="store_true", help="leave the sound out of pages")


def without_audio(arguments: Sequence[str]) -> list[str]:
    """With the config key in place of the flag. Snakemake heeds only its last --config."""
    words = [
        part
        for word in arguments
        if word != "--no-audio"
        for part in (word.split("=", 1) if word.startswith("--config=") else [word])
    ]
    places = [place + 1 for place, word in enumerate(words) if word in ("--config", "-C")]
    if places:
        return [*words[: places[-1]], "no_audio=true", *words[places[-1] :]]
    end = words.index("--") if "--" in words else len(words)
    return [*words[:end], "--config", "no_audio=true", *words[end:]]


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
    if "--no-audio" in arguments:
        arguments = without_audio(arguments)
    # Taking this process's place gives snakemake its signals and its exit code.
    os.execv(sys.executable, snakemake_command(arguments))
