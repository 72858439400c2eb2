"""What a corrected recording's folder keeps: its labels, and the row that makes it a corpus."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from breathline.analysis import folders
from breathline.analysis.sources import BELT_FILES, Source
from breathline.corpora.marks import UNSURE, as_events, unsure_of
from breathline.dsp.signal import Array
from breathline.dsp.spans import total_s, union, within
from breathline.io.csv_out import write_csv
from breathline.io.events import write_textgrid
from breathline.io.events.review import KINDS, REVIEWED, Stamp, checksum, reviewed_of
from breathline.measures.timeline import Timeline
from breathline.measures.voices import BETWEEN_TURNS
from breathline.paths import CORPUS_ROW, CORRECTED


def reviewed_share(line: Timeline, start_s: float, end_s: float) -> float:
    """Of the talk. Of all of a belt, or of a recording in which nobody talks."""
    reviewed_s = union(*(coverage.reviewed_s for coverage in line.coverage.values()))
    whole_s = line.reviewable_s if len(line.reviewable_s) else np.array([[start_s, end_s]])
    return round(total_s(within(whole_s, reviewed_s)) / total_s(whole_s), 3)


def write_labels(stage: Path, line: Timeline, stamp: Stamp, start_s: float, end_s: float) -> None:
    """As a page would save them."""
    events = replace(line, events=line.events.replace({"kind": {BETWEEN_TURNS: "cough"}}))
    marks = {kind: events.spans_s(kind) for kind in KINDS}
    stamp = replace(stamp, check=checksum(*marks.values()))
    reviewed = {reviewed_of(kind): own.reviewed_s for kind, own in line.coverage.items()}
    unsure = {unsure_of(kind): own.unknown_s for kind, own in line.coverage.items()}
    marks |= _for_both(REVIEWED, reviewed) | _for_both(UNSURE, unsure)
    labels = pd.concat(as_events({name: s.round(3) for name, s in marks.items()}))
    write_textgrid(stage / CORRECTED, labels, end_s, KINDS, stamp, min(start_s, 0))


def _for_both(label: str, each: dict[str, Array]) -> dict[str, Array]:
    first, *others = list(each.values())
    return {label: first} if others and first.tolist() == others[0].tolist() else each


def write_row(stage: Path, folder: Path, source: Source) -> None:
    """Its paths are relative to `folder`, where the staged files go."""

    def relative(path: Path | str) -> str:
        place = os.path.realpath(path)
        try:
            return Path(os.path.relpath(place, os.path.realpath(folder))).as_posix()
        except ValueError:  # on another drive
            return place

    name = folders.safe_name(folder.name)
    row = {
        **dict(source.columns),
        "recording": name,
        "speaker": source.speaker or name,
        "audio": relative(source.path),
        "audio_channel": source.channel,
        "start_s": source.start_s,
        "end_s": source.end_s,
        "events": CORRECTED,
        **{key: relative(text) if key in BELT_FILES else text for key, text in source.belt},
    }
    ours = {key: value for key, value in row.items() if value not in (None, "")}
    write_csv(stage / CORPUS_ROW, pd.DataFrame([ours]), digits=None)
