"""A system's measures of each recording and breath, beside those of the belt or the labels.

Both are made as `analyze` makes them, and over the same time: the talk that the reference covers.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from breathline import paths
from breathline.corpora.marks import labelled_spans, unknown_spans, unreviewed_spans
from breathline.corpora.prepared import Recording
from breathline.corpora.references import labels_kind
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import inside, within, without
from breathline.inference.decisions import find_coughs
from breathline.inference.events import timeline
from breathline.inference.stored_tracks import read_tracks
from breathline.inference.tracks import Tracks
from breathline.measures.belts import belt_timeline
from breathline.measures.breaths import breath_table
from breathline.measures.labelled import once
from breathline.measures.summary import measure
from breathline.measures.timeline import (
    INFERRED,
    LABEL,
    SPAN,
    BeltTrace,
    Timeline,
    listed,
    middles_s,
)
from breathline.measures.voices import AROUND_TALK_S
from breathline.options import Literal, Positive
from breathline.scoring.events import match_events
from breathline.studies.breathing.scores import curves, whole_curve
from breathline.tables.cell import Cell

RECORDING, BREATH, REFERENCE_BREATH = "recording", "breath", "reference_breath"
"""What a row of the scores stands for, in their column `level`."""

OF_COUGHS = ("coughs", "cough_bouts", "coughs_per_hour")
OF_SPEECH = ("speech_s", "talk_s", "measured_s", "pause_share")
"""The same for every system, since the starter finds the speech."""


@dataclass(frozen=True)
class Options:
    reference: Literal["belt", "labels"] = "belt"
    """What a recording that has both is compared with."""
    heard_only: bool = False
    """Count only a system's `heard` breaths: for labels that leave the silent ones out."""
    tolerance_s: Positive = 0.5
    """A system's breath is paired with the reference's whose peak lies within this time."""


def of_reference(name: str) -> str:
    return f"reference_{name}"


def measure_cell(cell: Cell, options: Options) -> pd.DataFrame:
    """The rows of all three levels."""
    recordings = {recording.id: recording for recording in cell.recordings()}
    predicted = dict(iter(cell.predictions().groupby("recording")))
    rows, breaths = [], []
    for shard in cell.job["shards"][cell.test]:
        for name, tracks, belt in read_tracks(paths.tracks(cell.test, shard)):
            if name not in predicted:
                continue
            recording, own = recordings[name], predicted[name]
            folds = "+".join(map(str, sorted(set(own.fold))))
            head = {"recording": name, "speaker": recording.speaker}
            if cell.settings["task"] == "cough":
                figures = _of_coughs(recording, tracks, own)
            else:
                figures, tables = _of_breaths(
                    recording, _with_curve(tracks, own, recording), belt, options
                )
                breaths += [table.assign(**head) for table in tables if len(table)]
            rows.append({"level": RECORDING, **head, "fold": folds, **figures})
    scores = pd.concat(
        [pd.DataFrame(rows), *(t.dropna(axis=1, how="all") for t in breaths)], ignore_index=True
    )
    return scores.sort_values("recording", kind="stable", ignore_index=True)


def _with_curve(tracks: Tracks, predictions: pd.DataFrame, recording: Recording) -> Tracks:
    def on_clock(signal: Signal) -> Signal:
        return tracks.speech.with_samples(signal.at(tracks.speech.times, hold=True))

    inhalation, heard = (
        curves(predictions, f"prediction_{name}").get(recording.id)
        for name in ("inhalation", "heard")
    )
    return replace(
        tracks,
        breathing=on_clock(whole_curve(curves(predictions), recording)),
        inhalation=on_clock(inhalation) if inhalation else None,
        heard=on_clock(heard) if heard else tracks.heard,
    )


def _of_breaths(
    recording: Recording, tracks: Tracks, belt: BeltTrace | None, options: Options
) -> tuple[dict[str, Any], list[pd.DataFrame]]:
    line = timeline(tracks)
    if options.heard_only:
        line = replace(line, events=line.events[line.events.evidence != INFERRED])
    kind, reference = _reference(recording, line, belt, options)
    if reference is None:
        breaths = breath_table(line)
        return _figures(line, breaths), [breaths.assign(level=BREATH)]
    both_s = within(line.talk_s, reference.sought_s)
    own, other = (_narrowed(one, both_s) for one in (line, reference))
    breaths, true = breath_table(own), breath_table(other)
    figures = _figures(own, breaths) | {"reference": kind}
    figures |= {of_reference(name): value for name, value in _figures(other, true).items()}
    rows, matches = match_events(breaths.peak_s, true.peak_s, options.tolerance_s).T
    paired = true.iloc[matches].set_axis(rows).rename(columns=of_reference)
    return figures, [
        breaths.join(paired).assign(level=BREATH, reference=kind),
        breath_table(reference).assign(
            level=REFERENCE_BREATH,
            reference=kind,
            is_compared=lambda all_: all_.peak_s.isin(true.peak_s),
        ),
    ]


def _figures(line: Timeline, breaths: pd.DataFrame) -> dict[str, Any]:
    figures, warnings = measure(line, breaths)
    return {k: v for k, v in figures.items() if k not in OF_COUGHS} | {
        "warnings": " ".join(warnings)
    }


def _reference(
    recording: Recording, line: Timeline, belt: BeltTrace | None, options: Options
) -> tuple[str, Timeline | None]:
    has_labels = labels_kind(recording, "breath")
    if is_unlabelled(recording) or not (belt or has_labels):
        return "", None
    if belt and not (has_labels and options.reference == "labels"):
        return "belt", belt_timeline(belt, line)
    unknown = line.breathing.with_samples(np.full(len(line.breathing), np.nan))
    sure_s = without(line.listened_s, unknown_spans(recording, "breath"))
    return "labels", replace(
        line, breathing=unknown, events=_labelled(recording, "breath"), watched_s=sure_s
    )


def _labelled(recording: Recording, kind: str) -> pd.DataFrame:
    spans = pd.DataFrame(once(labelled_spans(recording, kind)), columns=SPAN)
    events = spans.assign(kind=kind, score=1.0, evidence=LABEL)
    return listed([events], recording.audio.start_s, recording.audio.end_s)


def _narrowed(line: Timeline, spans_s: Array) -> Timeline:
    is_kept = inside(spans_s, middles_s(line.events), AROUND_TALK_S)
    return replace(line, events=line.events[is_kept], watched_s=spans_s)


def _of_coughs(recording: Recording, tracks: Tracks, predictions: pd.DataFrame) -> dict[str, Any]:
    found, unreviewed_s = find_coughs([predictions]), unreviewed_spans(recording, "cough")
    is_compared = not is_unlabelled(recording) and labels_kind(recording, "cough")
    line = timeline(replace(tracks, coughs=found))
    if is_compared and len(unreviewed_s):
        line = replace(
            line,
            events=line.events[~inside(unreviewed_s, middles_s(line.events))],
            cough_time_s=line.cough_time_without_s(unreviewed_s),
        )
    own = measure(line)[0]
    figures = {name: own[name] for name in OF_COUGHS}
    if not is_compared:
        return figures
    coughs = _labelled(recording, "cough")
    true = measure(replace(line, events=coughs[~inside(line.music_s, middles_s(coughs))]))[0]
    return (
        figures | {"reference": "labels"} | {of_reference(name): true[name] for name in OF_COUGHS}
    )
