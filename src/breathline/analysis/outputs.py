"""The files of one recording, which appear together or not at all."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from breathline.analysis import folders
from breathline.analysis.findings import Findings
from breathline.dsp.signal import Signal
from breathline.io.atomic import atomic
from breathline.io.csv_out import write_csv
from breathline.io.events import write_textgrid
from breathline.io.stored import write_json

_STAGE = ".partial"
_ROWS_AT_ONCE = 10_000


def write_outputs(analysis: Findings, folder: Path, with_report: bool, with_audio: bool) -> None:
    with _staged(folder) as stage:
        if with_report:
            from breathline.analysis.report import write_report

            write_report(analysis, stage, with_audio)
        _write_curve(stage / folders.CURVE, analysis.breathing)
        events, labels, tiers = analysis.events, analysis.events.kind, ["breath", "cough"]
        write_csv(stage / folders.EVENTS, events, digits=8)
        if speakers := analysis.summary.get("speakers"):
            labels = labels.where(events.speaker == "", events.speaker + " " + labels)
            tiers = [f"{name} {kind}" for name in speakers for kind in tiers]
        labelled = events.assign(label=labels)
        write_textgrid(stage / folders.GRID, labelled, analysis.decoded.end_s, tiers)
        write_json(stage / folders.SUMMARY, analysis.summary)


def finished(
    folder: Path, input_id: str, with_report: bool, with_audio: bool
) -> dict[str, Any] | None:
    """The folder's summary, if it holds all that these inputs and options ask for."""
    summary = folders.stored_summary(folder)
    needed = [folders.CURVE, folders.EVENTS, folders.GRID, *[folders.REPORT] * with_report]
    if summary.get("input_id") != input_id or not all((folder / n).is_file() for n in needed):
        return None
    if (folder / folders.REPORT).exists() and (with_report or not with_audio):
        with (folder / folders.REPORT).open("rb") as page:
            head = page.read(1024)
        if (b'name="audio" content="none"' in head) == with_audio:
            return None
        if b'content="beside"' in head and not (folder / folders.REPORT_PARTS).is_dir():
            return None
    _clear(folder / _STAGE)
    return summary


def _write_curve(path: Path, curve: Signal) -> None:
    """pandas takes ten times as long over it."""
    values = np.c_[curve.times.round(3), curve.samples]
    with atomic(path) as partial, partial.open("w", encoding="ascii", newline="") as file:
        file.write("time_s,breathing\n")
        for first in range(0, len(values), _ROWS_AT_ONCE):
            rows = values[first : first + _ROWS_AT_ONCE]
            file.write("%.8g,%.8g\n" * len(rows) % tuple(rows.ravel().tolist()))


@contextmanager
def _staged(folder: Path) -> Iterator[Path]:
    """A hidden folder to write into. Its name is fixed, so a later run clears what a kill left.

    Where `folder` exists, old and new results are never in it together, and it never lacks the
    summary that says whose it is. Other files in it stay.
    """
    exists = folder.exists()
    stage = folder / _STAGE if exists else folder.with_name(f"{_STAGE}-{folder.name}")
    _clear(stage)
    stage.mkdir(parents=True)
    try:
        yield stage
        if not exists:
            stage.rename(folder)
            return
        for name in folders.OUTPUTS:
            if name != folders.SUMMARY:
                _clear(folder / name)
        for name in sorted(folders.OUTPUTS, key=lambda name: name != folders.SUMMARY):
            if (stage / name).exists():
                (stage / name).replace(folder / name)
    finally:
        _clear(stage)


def _clear(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
