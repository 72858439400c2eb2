"""The index of a table's recordings, worst first, and the pages of a few of them."""

import logging
import re
import shutil
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean

from breathline import paths
from breathline.errors import InputError, first_few
from breathline.io.atomic import write_text
from breathline.job_types import PagesJob
from breathline.pages.comparison import matching_rule, system_name, write_comparison
from breathline.pages.html import render
from breathline.pages.results import Result, results
from breathline.seeds import digest
from breathline.tables.cell import Cell, job_cells

log = logging.getLogger(__name__)


@dataclass
class _Row:
    corpus: str
    recording: str
    speaker: str
    data: str
    systems: dict[str, tuple[str, float, str]] = field(default_factory=dict)
    """The name and the value of each one's score, and its errors in words."""
    misses: int = 0
    false_alarms: int = 0
    link: str = ""

    @property
    def score(self) -> float:
        return fmean(score for _, score, _ in self.systems.values())

    def add(self, result: Result) -> None:
        _, misses, false_alarms = result.counts
        r = None if result.cell.job["settings"]["kind"] == "joint" else result.r
        score = ("F1", result.f1) if r is None else ("r", r)
        self.systems[system_name(result.cell)] = *score, f"{misses} missed, {false_alarms} false"
        self.misses += misses
        self.false_alarms += false_alarms


def write_pages(job: PagesJob) -> None:
    table, cells = job["table"], job_cells(job)
    rows = _worst_first(cells)
    if not rows:
        raise InputError(f"No tested recording of {table} has a belt or labels to compare with.")
    asked, warnings = set(job["recordings"]), []
    if unknown := sorted(asked - {row.recording for row in rows}):
        warnings.append(
            f"Config, pages.recordings: {first_few(list(map(repr, unknown)), 5)} got no page. "
            f"{table} has no such recording with a reference; it has {rows[0].recording!r}."
        )
        log.warning("%s", warnings[0])
    worst, others = rows[: job["worst"]], rows[job["worst"] :]
    _write_recordings([*worst, *(row for row in others if row.recording in asked)], cells, job)
    index = render(
        "table_index.html",
        table=table,
        rows=rows,
        systems=list(dict.fromkeys(map(system_name, cells))),
        rule=matching_rule(cells),
        target=paths.pages(table),
        warnings=warnings,
    )
    write_text(paths.pages(table), index)


def _worst_first(cells: Sequence[Cell]) -> list[_Row]:
    rows: dict[tuple[str, str], _Row] = {}
    for result in (result for cell in cells for result in results(cell)):
        recording, key = result.recording, (result.cell.test, result.recording.id)
        rows.setdefault(key, _Row(*key, recording.speaker, recording.data)).add(result)
    return sorted(rows.values(), key=lambda row: (row.score, -row.misses - row.false_alarms))


def _write_recordings(rows: Sequence[_Row], cells: Sequence[Cell], job: PagesJob) -> None:
    """No earlier page stays: it may hold sound that is now to be left out."""
    folder = Path(paths.recording_pages(job["table"]))
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    found = defaultdict(list)
    for cell in cells:
        if own := frozenset(row.recording for row in rows if row.corpus == cell.test):
            for result in results(replace(cell, only=own)):
                found[cell.test, result.recording.id].append(result)
    for row in rows:
        # An id may be any text, and some file systems ignore letter case.
        readable = re.sub(r"[^A-Za-z0-9_-]+", "_", row.recording)[:60]
        name = f"{row.corpus}-{readable}-{digest(row.corpus, row.recording)[:6]}.html"
        write_comparison(folder / name, found[row.corpus, row.recording], job["with_audio"])
        row.link = f"{folder.name}/{name}"
