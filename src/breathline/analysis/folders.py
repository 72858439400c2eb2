"""The names of the output files, and the folder that each recording gets."""

import os
import re
import shutil
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from breathline.analysis.sources import Source
from breathline.console import printable
from breathline.errors import InputError
from breathline.io.events import write_textgrid
from breathline.io.stored import read_json
from breathline.io.times import parse_date
from breathline.paths import INDEX_PAGE, REPORT, REPORT_PARTS, TRENDS

SUMMARY, CURVE, EVENTS, GRID = "summary.json", "breathing.csv", "events.csv", "events.TextGrid"
BREATHS, TABLE = "breaths.csv", "summary.csv"
OUTPUTS = (SUMMARY, CURVE, EVENTS, BREATHS, GRID, REPORT, REPORT_PARTS)
LEDGER = "files"
"""The key of summary.json that lists the folder's files."""
_LONGEST_NAME_BYTES = 200


def safe_name(text: str) -> str:
    encoding = sys.getfilesystemencoding()
    text = printable(text).encode(encoding, "replace").decode(encoding)
    name = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "_", text).strip(". ")
    return name.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore") or "unnamed"


def free_names(text: str, taken: set[str]) -> Iterator[str]:
    """File names for `text`, then numbered ones, that are not `taken` in any letter case."""
    name = safe_name(text)
    for number in count(1):
        numbered = name if number == 1 else f"{name}-{number}"
        if folded(numbered) not in taken:
            yield numbered


def folded(name: str) -> str:
    """The same for all names that some file system takes for one."""
    return unicodedata.normalize("NFC", name).casefold()


def copy_aside(path: Path, word: str) -> Path:
    """Such as summary.old.csv, or with a number if that is taken."""
    names = free_names(
        f"{path.stem}.{word}", {folded(other.stem) for other in path.parent.iterdir()}
    )
    return Path(shutil.copy2(path, path.with_name(next(names) + path.suffix)))


def write_grid(
    path: Path,
    events: pd.DataFrame,
    speakers: Sequence[str],
    end_s: float,
    kinds: Sequence[str] = ("breath", "cough"),
) -> None:
    """With a tier for each kind of event, and with `speakers` for each one's."""
    labels, tiers = events.kind, list(kinds)
    if speakers:
        labels = labels.where(events.speaker == "", events.speaker + " " + labels)
        tiers = [f"{name} {kind}" for name in speakers for kind in tiers]
    write_textgrid(path, events.assign(label=labels), end_s, tiers)


def stored_summary(folder: Path) -> dict[str, Any]:
    """Empty if there is none that can be read."""
    try:
        return read_json(folder / SUMMARY)
    except InputError:
        return {}


def recording_id(summary: Mapping[str, Any]) -> str:
    """That of its labels' stamp. Empty for a summary of 0.1."""
    return str(summary.get("input_id", "")).rpartition(".")[0]


def folder_names(sources: Sequence[Source], out: Path) -> list[str]:
    """For each source `STEM`, or `STEM-2` if that belongs to another recording, of any run.

    The names do not depend on which of the sources have been written, so that the shards of a run
    agree on them. A source that is known to fail gets an empty one.
    """
    stems = {folded(safe_name(source.path.stem)) for source in sources}
    taken, owned = {TABLE, TRENDS, INDEX_PAGE}, defaultdict(list)
    for path in sorted(out.iterdir(), key=_in_order) if out.is_dir() else ():
        if not stems.isdisjoint({folded(path.name), folded(path.name.rpartition("-")[0])}):
            if owner := stored_summary(path).get("source_id"):
                owned[str(owner)].append(path.name)
            if owner or not path.is_dir() or any((path / name).exists() for name in OUTPUTS):
                taken.add(folded(path.name))
    names, supply = [], dict[str, Iterator[str]]()
    for source in sources:
        if source.problem or not os.path.lexists(source.path):
            names.append("")
        elif owned[source.id]:
            names.append(owned[source.id].pop(0))
        else:
            stem = source.path.stem
            names.append(next(supply.setdefault(stem, free_names(stem, taken))))
            taken.add(folded(names[-1]))
    return names


def in_batch(sources: Sequence[Source]) -> list[Source]:
    """With the names of their trend pages, which their reports link to."""
    people = [source.person if parse_date(source.date) else "" for source in sources]
    pages, taken = {"": ""}, set[str]()
    for person in sorted(set(people) - {""}):
        name = next(free_names(person, taken))
        pages[person] = f"{name}.html"
        taken.add(folded(name))
    return [
        replace(source, is_indexed=True, trend=pages[person])
        for source, person in zip(sources, people, strict=True)
    ]


def _in_order(path: Path) -> tuple[int, str]:
    return len(path.name), path.name
