"""Write a simulated or derived corpus as ordinary files with a manifest."""

import csv
import io
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from breathline import plugins
from breathline.corpora.columns import personal, speaker_roles
from breathline.corpora.prepared import read_recordings
from breathline.errors import InputError
from breathline.io.atomic import write_text
from breathline.io.stored import read_parquet
from breathline.options import Settings, pick


def generate(
    corpus: Settings,
    shards: Mapping[str, Sequence[str]],
    manifest: Path,
    predictions: str | None = None,
) -> None:
    """`shards` holds the prepared shards of each role that a recipe reads."""
    folder = manifest.parent
    shutil.rmtree(folder, ignore_errors=True)  # nothing of an earlier, larger corpus may stay
    folder.mkdir(parents=True, exist_ok=True)
    if "simulate" in corpus:
        style = plugins.load("style", corpus["simulate"]["style"])
        rows = style.write(pick(style.Options, corpus["simulate"]), folder)
        rows = [{**row, "data": "simulated"} for row in rows]
    else:
        recipe = plugins.load("recipe", corpus["derive"]["recipe"])
        sources = {role: read_recordings(s, verify_audio=True) for role, s in shards.items()}
        predicted = [read_parquet(Path(predictions))] if predictions else []
        rows = recipe.write(pick(recipe.Options, corpus["derive"]), sources, folder, *predicted)
        people: dict[str, dict[str, str]] = {}
        for role in speaker_roles(vars(recipe), sources):
            people = personal({**r.labels, "speaker": r.speaker} for r in sources[role]) | people
        rows = [{**row, **people.get(row.get("speaker"), {}), **row} for row in rows]
    if not rows:
        raise InputError(f"{manifest} would have no rows. Check the corpus's settings and sources.")
    text = io.StringIO()
    writer = csv.DictWriter(text, list({key: None for row in rows for key in row}))
    writer.writeheader()
    writer.writerows(rows)
    write_text(manifest, text.getvalue())
