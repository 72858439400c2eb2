"""The files that are written for one recording, and the name of their folder."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count
from pathlib import Path

import pandas as pd

from breathline.analysis.findings import Findings
from breathline.analysis.report import report_html
from breathline.analysis.sources import Source, printable
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io.atomic import write_text
from breathline.io.csv_out import write_csv
from breathline.io.events import write_textgrid
from breathline.io.stored import read_json, write_json

SUMMARY, REPORT = "summary.json", "report.html"
TABLE, TRENDS = "summary.csv", "trends"
_OTHERS = ("breathing.csv", "events.csv", "events.TextGrid", REPORT)
_LONGEST_NAME_BYTES = 200


def write_outputs(analysis: Findings, audio: Signal, folder: Path, with_audio: bool) -> None:
    page = report_html(analysis, audio, with_audio)
    curve = analysis.breathing
    # The summary goes first, as it says whose folder this is.
    write_json(folder / SUMMARY, analysis.summary)
    samples = pd.DataFrame({"time_s": curve.times.round(3), "breathing": curve.samples})
    write_csv(folder / "breathing.csv", samples, digits=8)
    write_csv(folder / "events.csv", analysis.events, digits=8)
    labelled = analysis.events.rename(columns={"kind": "label"})
    write_textgrid(folder / "events.TextGrid", labelled, audio.end_s, ("breath", "cough"))
    write_text(folder / REPORT, page)


def free_names(text: str, taken: set[str]) -> Iterator[str]:
    """File names for `text`, then numbered ones, that are not `taken` in any letter case."""
    name = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "_", printable(text)).strip(". ")
    name = name.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore") or "unnamed"
    for number in count(1):
        numbered = name if number == 1 else f"{name}-{number}"
        if folded(numbered) not in taken:
            yield numbered


def folded(name: str) -> str:
    """The same for all names that some file system takes for one."""
    return unicodedata.normalize("NFC", name).casefold()


def folder_for(source: Source, out: Path, taken: set[str]) -> Path:
    """`out/STEM`, or `out/STEM-2` if that belongs to another recording, of any run."""
    names = free_names(source.path.stem, taken | {TABLE, TRENDS})
    name = next(name for name in names if _is_free(out / name, source))
    taken.add(folded(name))
    return out / name


def _is_free(folder: Path, source: Source) -> bool:
    if not folder.is_dir():
        return not folder.exists()
    try:
        return read_json(folder / SUMMARY).get("source_id") == source.id
    except InputError:
        return not any((folder / name).exists() for name in (SUMMARY, *_OTHERS))
