"""Pack a trained system for a colleague, with a card and without participants' ids or curves."""

import argparse
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from breathline.commands.export import add_arguments as add_model_arguments
from breathline.errors import InputError, note, noted
from breathline.installation import require


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="PATH", help="a new folder, or a new .zip file"
    )


def run(args: argparse.Namespace) -> int:
    for package in ("torch", "onnx"):
        require(package, "`pack`")
    out, is_zip = args.out, args.out.suffix.lower() == ".zip"
    if out.exists() and (out.is_file() or any(out.iterdir())):
        raise InputError(f"{out} is there already. Name a new folder or .zip file.")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=out.parent) as scratch:
            pack = Path(scratch, out.stem if is_zip else out.resolve().name)
            _fill(pack, args.folder, [*args.files, *args.model])
            for cache in list(pack.rglob("__pycache__")):
                shutil.rmtree(cache)
            if is_zip:
                pack = Path(shutil.make_archive(str(pack), "zip", scratch, pack.name))
            pack.replace(out)
    except OSError as error:
        raise InputError(
            f"{out} cannot be written ({error.strerror}). Name another place."
        ) from None
    print(f"{out}: packed. Read its CARD.md, and state a licence there, before you pass it on.")
    return 0


def _fill(pack: Path, folder: Path, own_files: Sequence[Path]) -> None:
    from breathline import plugins
    from breathline.commands._export import export
    from breathline.inference.folders import TASKS
    from breathline.inference.model import Model
    from breathline.io.atomic import write_text
    from breathline.publishing.card import card
    from breathline.publishing.packing import open_for_packing, write_pack

    source = open_for_packing(folder, own_files)
    copies = write_pack(source, own_files, pack)
    singles = [one.saved for fold in source.folds for one in fold.singles()]
    is_analysed, fault = source.task in TASKS, ""
    with noted():  # the source has said the same
        if is_analysed and any(plugins.is_network(saved.settings["model"]) for saved in singles):
            try:
                list(export(pack, own_files))
            except InputError as error:
                fault = str(error).replace(str(pack), pack.name)
        packed = Model.load(pack, own_files, from_config=not is_analysed)
    if fault:
        note(f"The pack needs the full install: {fault}")
    write_text(pack / "CARD.md", card(packed, source, pack.name, [copy.name for copy in copies]))
