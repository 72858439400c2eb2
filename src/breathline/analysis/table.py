"""The rows of summary.csv, from the outcomes of a batch."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from breathline.analysis.folders import recording_id
from breathline.analysis.job import Outcome
from breathline.analysis.sources import Source
from breathline.console import printable
from breathline.corpora.columns import names_beside
from breathline.io.csv_out import write_csv
from breathline.measures.summary import FURTHER, INTERVALS

_COLUMNS = (
    *("recording", "speaker", "date", "file", "folder", "breaths_per_min", "breaths"),
    *("breath_group_s", "inhalation_s", "relative_depth", "coughs", "cough_bouts", "speech_s"),
    *("talk_s", "duration_s", "warnings", "error", "breaths_per_min_low", "breaths_per_min_high"),
)
_WITH_TURNS = ("turn_speaker", "coughs_between_turns")
_LAST = ("heard_share", "music_s", "breaths_from", *(n for n in FURTHER if n not in _COLUMNS))
_LAST += (*INTERVALS, "corrected", "reviewed_share")
_COUNTS = ("breaths", "coughs", "cough_bouts", "coughs_between_turns")


def batch_rows(sources: Sequence[Source], outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """With further columns for the index and the trend pages."""
    rows = [row for pair in zip(sources, outcomes, strict=True) for row in _rows(*pair)]
    columns = [
        *_COLUMNS,
        *_WITH_TURNS,
        *_LAST,
        "origin",
        "manifest",
        "person",
        "has_report",
        "described",
        "trend",
        "recording_id",
        "breathing_model_version",
        "cough_model_version",
    ]
    return pd.DataFrame(rows).reindex(columns=columns).astype(dict.fromkeys(_COUNTS, "Int64"))


def write_table(path: Path, rows: pd.DataFrame, has_turns: bool) -> None:
    """The manifests' other columns come last."""
    ours = rows[[*_COLUMNS, *(_WITH_TURNS if has_turns else ()), *_LAST]]
    others = pd.DataFrame(rows.described.tolist())
    names = names_beside([*_COLUMNS, *_WITH_TURNS, *_LAST], list(others.columns))
    write_csv(path, ours.join(others.rename(columns=names)))


def error_of(source: Source, outcome: Outcome) -> str:
    return printable(f"{source.origin}: {outcome.error}" if source.origin else outcome.error)


def warnings_of(*summaries: Mapping[str, Any]) -> str:
    return " ".join(warning for summary in summaries for warning in summary["warnings"])


def _rows(source: Source, outcome: Outcome) -> Iterator[dict[str, Any]]:
    """One; or one for each speaker of a conversation, none of whom is the manifest's `speaker`."""
    row = {
        "recording": source.recording or printable(source.path.stem),
        "speaker": source.speaker or source.turn_speaker,
        "person": source.person,
        "trend": source.trend,
        "turn_speaker": source.turn_speaker,
        "date": source.date,
        "file": printable(str(source.path)),
        "origin": source.origin,
        "manifest": source.manifest,
        "has_report": outcome.has_report,
        "described": dict(source.columns),
    }
    if (summary := outcome.summary) is None:
        yield row | {"error": error_of(source, outcome)}
        return
    row |= {"folder": outcome.folder, "error": "", "recording_id": recording_id(summary)}
    if "speakers" not in summary:
        label = summary.get("speaker", "")
        yield summary | row | {"warnings": warnings_of(summary), "turn_speaker": label}
    for name, figures in summary.get("speakers", {}).items():
        names = {"speaker": name, "turn_speaker": name}
        yield summary | figures | row | names | {"warnings": warnings_of(figures, summary)}
