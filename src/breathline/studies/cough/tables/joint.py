"""Coughs and breaths as timed events on the same recordings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from breathline.corpora.marks import unreviewed_spans
from breathline.corpora.prepared import Recording
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.signal import Array
from breathline.dsp.spans import total_s
from breathline.errors import InputError
from breathline.measures.bouts import bout_spans
from breathline.options import Literal, Positive
from breathline.scoring.events import false_spans, match_events, match_spans, overlaps
from breathline.scoring.intervals import interval_columns, totals, with_intervals
from breathline.studies.breathing.scores import (
    DETECTORS,
    comparisons,
    detectors_used,
    require_references,
)
from breathline.studies.cough.clips import sound_labels
from breathline.studies.cough.scores import (
    breath_reference,
    coughs_are_known,
    flagged_spans,
    is_cough_clip,
    scored_spans,
    timed_coughs,
)
from breathline.tables.baseline import against, baseline_of
from breathline.tables.cell import Cell

TASKS = ("cough", "breathing")
FIGURES = ("joint_events",)
ROW_KEYS = ("kind",)

_COUNTS = ["true", "found", "matched", "hours"]
_COLUMNS = ["kind", "recording", "speaker", *_COUNTS, "false_on", "fold"]
_KINDS = {"cough": ("cough", "bout"), "breathing": ("breath",)}
_LONGEST_FALSE_ALARM_S = 5.0  # longer than nearly any bout


@dataclass(frozen=True)
class Options:
    tolerance_s: Positive = 1.0
    """A predicted inhalation matches a true one whose end lies within this time of its own.
    A detected cough or bout may reach this far beyond the true ones."""
    bout_gap_s: Positive = 2.0
    """A pause this long between coughs ends a bout."""
    detector: Literal["adaptive", "ampd"] = "adaptive"
    """What finds the breaths in a belt and in a predicted signal. `ampd` is the paper's."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each kind of event, recording, and fold that predicted it."""
    predictions, recordings = cell.predictions(), cell.recordings()
    is_cough = cell.settings["task"] == "cough"
    if not is_cough:
        require_references(predictions, recordings)
    elif all(is_cough_clip(r) or is_unlabelled(r) for r in recordings):
        raise InputError(
            f"Corpus {cell.test!r} has only clips of coughing without times, so there is no event "
            "to find. Give it `events`, or put its clips into speech with `derive: {recipe: mix}`."
        )
    rows = [
        row | {"fold": fold}
        for fold, own in predictions.groupby("fold")
        for row in (_cough_rows if is_cough else _breath_rows)(own, recordings, options)
    ]
    return pd.DataFrame(rows, columns=_COLUMNS if is_cough else [*_COLUMNS, *DETECTORS])


def _row(
    kind: str, recording: Recording, duration_s: float, true: int, matched: int, false_s: Array
) -> dict[str, Any]:
    on_cough = overlaps(false_s, timed_coughs(recording))
    return {
        "kind": kind,
        "recording": recording.id,
        "speaker": recording.speaker,
        "true": true,
        "found": matched + len(false_s),
        "matched": matched,
        "hours": duration_s / 3600,
        "false_on": list(np.where(on_cough, "cough", sound_labels(false_s, recording))),
    }


def _cough_rows(
    predictions: pd.DataFrame, recordings: Sequence[Recording], options: Options
) -> Iterator[dict[str, Any]]:
    found = {name: flagged_spans(bursts) for name, bursts in predictions.groupby("recording")}
    for recording in filter(coughs_are_known, recordings):
        if recording.id not in found or is_cough_clip(recording) or is_unlabelled(recording):
            continue
        singles = timed_coughs(recording), scored_spans(found[recording.id], recording)
        duration_s = recording.audio.duration_s - total_s(unreviewed_spans(recording, "cough"))
        bouts = tuple(bout_spans(spans_s, options.bout_gap_s) for spans_s in singles)
        for kind, (true_s, found_s) in {"cough": singles, "bout": bouts}.items():
            matches = match_spans(true_s, found_s)
            false_s = false_spans(
                true_s, found_s, matches, options.tolerance_s, _LONGEST_FALSE_ALARM_S
            )
            yield _row(kind, recording, duration_s, len(true_s), len(matches), false_s)


def _breath_rows(
    predictions: pd.DataFrame, recordings: Sequence[Recording], options: Options
) -> Iterator[dict[str, Any]]:
    for c in comparisons(predictions, [breath_reference(r) for r in recordings], options.detector):
        matches = match_events(c.true_s, c.predicted_s, options.tolerance_s)
        false_s = np.delete(c.predicted_s, matches[:, 1])[:, None] + [-0.3, 0]
        row = _row("breath", c.recording, c.duration_s, len(c.true_s), len(matches), false_s)
        yield row | c.head()


def _rates(t: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "precision": t.matched / t.found,
            "sensitivity": t.matched / t.true,
            "f1": 2 * t.matched / (t.true + t.found),
            "false_per_hour": (t.found - t.matched) / t.hours,
        }
    )


def _shares(scores: pd.DataFrame) -> pd.Series:
    """A recording that several folds predicted counts once, as their mean."""
    return 1 / scores.groupby("recording").fold.transform("size")


def _speaker_counts(scores: pd.DataFrame) -> pd.DataFrame:
    return scores[_COUNTS].astype(float).mul(_shares(scores), axis=0).groupby(scores.speaker).sum()


def summary(scores: pd.DataFrame) -> dict[str, Any]:
    """For one kind."""
    speakers = _speaker_counts(scores)
    total = speakers.sum()
    events = {"sensitivity": total.true, "precision": total.found}
    rates = with_intervals(speakers, _rates, events | {"f1": max(events.values())})
    false = max(total.found - total.matched, 0)
    false_on: Counter[str] = Counter()
    for labels, weight in zip(scores.false_on, _shares(scores), strict=True):
        for label in labels:
            false_on[label] += weight
    return {
        "events": round(total.true),
        **rates.loc["value"].to_dict(),
        "false_per_hour_high": gammaincinv(false + 1, 0.975) / (total.hours or np.nan),  # Poisson
        **interval_columns("precision", rates.precision),
        **interval_columns("sensitivity", rates.sensitivity),
        **interval_columns("f1", rates.f1),
        "minutes": 60 * total.hours,
        "speakers": len(speakers),
        "false_on": "; ".join(f"{name} {round(n, 1):g}" for name, n in false_on.most_common()),
    }


def _summarised(cell: Cell, baseline: Cell, kind: str) -> dict[str, Any]:
    own, other = (scores[scores.kind == kind] for scores in (cell.scores(), baseline.scores()))
    name = "f1" if own.true.any() else "false_per_hour"

    def measure(scores: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
        return _rates(totals(_speaker_counts(scores), draws))[name]

    detectors = detectors_used(own) if kind == "breath" else dict.fromkeys(DETECTORS, "")
    difference = against(cell, baseline, (own, other), name, measure)
    return cell.head() | {"kind": kind} | summary(own) | detectors | difference


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame(
        [
            _summarised(cell, baseline_of(cell, cells), kind)
            for cell in cells
            for kind in _KINDS[cell.settings["task"]]
        ]
    )
