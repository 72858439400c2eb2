"""The `breathline` command. Each module in `commands/` is a subcommand."""

import argparse
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from breathline import __version__, commands
from breathline.console import say, silence
from breathline.errors import InputError, word_warnings_plainly
from breathline.installation import missing_package, require

_NEED_THE_WORKFLOW = ("check", "init", "run")


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("breathline", description="Hears breathing in speech.")
    parser.add_argument("--version", action="version", version=f"breathline {__version__}")
    subcommands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    words = list(sys.argv[1:] if argv is None else argv)
    for found in pkgutil.iter_modules(commands.__path__):
        if not found.name.startswith("_"):
            module = import_module(f"{commands.__name__}.{found.name}")
            sub = subcommands.add_parser(
                found.name, help=module.__doc__, description=module.__doc__
            )
            module.add_arguments(sub)
            sub.set_defaults(run=module.run)
            if words[:1] == [found.name] and getattr(module, "PASSES_ARGUMENTS", False):
                sub.set_defaults(arguments=words[1:])
                words = words[:1]
    args = parser.parse_args(words)
    word_warnings_plainly()
    try:
        if args.command in _NEED_THE_WORKFLOW:
            require("snakemake", f"`{args.command}`")
        status = int(args.run(args))
        say("", sys.stderr, end="")  # a warning may wait there for a reader who has gone
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # whoever read has seen enough, as `head` does
        silence(sys.stdout)
        return 141
    except InputError as error:
        print(f"breathline: {error}", file=sys.stderr)
        return 1
    except ModuleNotFoundError as error:
        print(f"breathline: {missing_package(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
