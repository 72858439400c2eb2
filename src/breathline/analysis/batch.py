"""Analyse many recordings into one folder. A bad one does not stop the others."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from breathline.analysis.listen import Progress as Told
from breathline.analysis.outputs import REPORT, TABLE, TRENDS, folder_for, write_outputs
from breathline.analysis.recording import analyze_source
from breathline.analysis.sources import Source, printable
from breathline.analysis.systems import Systems
from breathline.errors import InputError
from breathline.io.csv_out import write_csv

_COUNTS = ("breaths", "coughs", "cough_bouts")
_COLUMNS = (
    *("recording", "speaker", "date", "file", "folder", "breaths_per_min", "breaths"),
    *("breath_group_s", "inhalation_s", "relative_depth", "coughs", "cough_bouts", "speech_s"),
    *("talk_s", "duration_s", "warnings", "error"),
)


def analyze_all(
    sources: Sequence[Source], systems: Systems, out: Path, with_audio: bool, with_table: bool
) -> int:
    """Write every output, say how each recording went, and return the number of problems."""
    errors = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(
        *columns,
        TimeRemainingColumn(),
        console=errors,
        transient=True,
        disable=not errors.is_terminal,
        redirect_stdout=Console().is_terminal,
    )
    rows: list[dict[str, Any]] = []
    taken: set[str] = set()
    with bar:
        task = bar.add_task("", total=len(sources))
        for source in sources:
            name = printable(source.path.name)
            bar.update(task, description=name, completed=len(rows))
            row = _row(
                source,
                systems,
                (out, taken, with_audio),
                lambda share: bar.update(task, completed=len(rows) + 0.8 * share),
            )
            rows.append(row)
            if row["error"]:
                errors.print(f"breathline: {row['error']}")
                continue
            rate = row["breaths_per_min"]
            print(
                f"[{len(rows)}/{len(sources)}] {name}: "
                f"{'no rate' if rate is None else f'{rate:g} breaths a minute'}, "
                f"{row['coughs']} cough(s). {printable(str(out / row['folder'] / REPORT))}",
                flush=True,
            )
            if row["warnings"]:
                errors.print(f"  warning: {row['warnings']}")
    table = pd.DataFrame(rows).reindex(columns=_COLUMNS).astype(dict.fromkeys(_COUNTS, "Int64"))
    problems = int((table.error != "").sum())
    if with_table:
        write_csv(out / TABLE, table)
        summary = f"{len(rows) - problems} of {len(rows)} analysed. {out / TABLE}"
        print(printable(summary))
    if any(source.speaker and source.date for source in sources):
        from breathline.analysis.trends import write_trends

        pages, undated = write_trends(table.assign(origin=[s.origin for s in sources]), out)
        for message in undated:
            errors.print(f"breathline: {printable(message)}")
        print(printable(f"{pages} trend page(s). {out / TRENDS}"))
        problems += len(undated)
    return problems


def _row(
    source: Source, systems: Systems, target: tuple[Path, set[str], bool], progress: Told
) -> dict[str, Any]:
    out, taken, with_audio = target
    row = {
        "recording": source.recording or printable(source.path.stem),
        "speaker": source.speaker,
        "date": source.date,
        "file": printable(str(source.path)),
        "error": "",
    }
    try:
        if source.problem:
            raise InputError(source.problem)
        analysis, audio = analyze_source(source, systems, progress)
        folder = folder_for(source, out, taken)
        write_outputs(analysis, audio, folder, with_audio)
    except Exception as error:
        cause = _cause(error, source.path)
        return row | {"error": printable(f"{source.origin}: {cause}" if source.origin else cause)}
    warnings = " ".join(analysis.summary["warnings"])
    return analysis.summary | row | {"folder": folder.name, "warnings": warnings}


def _cause(error: Exception, path: Path) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or path}: {error.strerror}. Check free space and permissions."
    if isinstance(error, MemoryError):
        return f"{path}: does not fit in memory. Split it into shorter recordings."
    return f"{path}: unexpected {type(error).__name__}: {error}. Please report this."
