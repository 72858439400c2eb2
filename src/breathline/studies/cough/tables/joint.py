"""Coughs and breaths as timed events on the same recordings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from breathline.corpora.prepared import Recording
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.options import Positive
from breathline.scoring.bootstrap import with_intervals
from breathline.scoring.events import match_events, match_spans, overlaps
from breathline.studies.breathing.scores import comparisons
from breathline.studies.cough.clips import sound_labels
from breathline.studies.cough.scores import (
    bout_spans,
    breath_reference,
    flagged_spans,
    is_cough_clip,
    timed_coughs,
)
from breathline.studies.cough.tables._clips import seen_speakers
from breathline.tables.cell import Cell

TASKS = ("cough", "breathing")
FIGURES = ("joint_events",)

_COUNTS = ["true", "found", "matched", "hours"]


@dataclass(frozen=True)
class Options:
    tolerance_s: Positive = 1.0
    """A predicted inhalation matches a true one whose end lies within this time of its own."""
    bout_gap_s: Positive = 2.0
    """A pause this long between coughs ends a bout."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each kind of event, recording, and fold that predicted it."""
    count = _cough_rows if cell.settings["task"] == "cough" else _breath_rows
    rows = [
        row | {"fold": fold}
        for fold, predictions in cell.predictions().groupby("fold")
        for row in count(predictions, cell.recordings(), options)
    ]
    if not rows:
        raise InputError(
            f"Corpus {cell.test!r} has only clips of coughing without times, so there is no event "
            "to find. Give it `events`, or put its clips into speech with `derive: {recipe: mix}`."
        )
    return pd.DataFrame(rows)


def _row(
    kind: str, recording: Recording, duration_s: float, true: int, found_s: Array, matches: Array
) -> dict[str, Any]:
    false_s = np.delete(found_s, matches[:, 1], axis=0)
    on_cough = overlaps(false_s, timed_coughs(recording))
    return {
        "kind": kind,
        "recording": recording.id,
        "speaker": recording.speaker,
        "true": true,
        "found": len(found_s),
        "matched": len(matches),
        "hours": duration_s / 3600,
        "false_on": list(np.where(on_cough, "cough", sound_labels(false_s, recording))),
    }


def _cough_rows(
    predictions: pd.DataFrame, recordings: Sequence[Recording], options: Options
) -> Iterator[dict[str, Any]]:
    found = {name: flagged_spans(bursts) for name, bursts in predictions.groupby("recording")}
    for recording in recordings:
        if recording.id not in found or is_cough_clip(recording) or is_unlabelled(recording):
            continue
        singles = timed_coughs(recording), found[recording.id]
        bouts = tuple(bout_spans(spans_s, options.bout_gap_s) for spans_s in singles)
        for kind, (true_s, found_s) in {"cough": singles, "bout": bouts}.items():
            matches = match_spans(true_s, found_s)
            yield _row(kind, recording, recording.audio.duration_s, len(true_s), found_s, matches)


def _breath_rows(
    predictions: pd.DataFrame, recordings: Sequence[Recording], options: Options
) -> Iterator[dict[str, Any]]:
    for c in comparisons(predictions, [breath_reference(r) for r in recordings]):
        matches = match_events(c.true_s, c.predicted_s, options.tolerance_s)
        found_s = c.predicted_s[:, None] + [-0.3, 0]
        yield _row("breath", c.recording, c.duration_s, len(c.true_s), found_s, matches)


def _rates(totals: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {"precision": totals.matched / totals.found, "sensitivity": totals.matched / totals.true}
    )


def summary(scores: pd.DataFrame) -> dict[str, Any]:
    """For one kind. A recording that several folds predicted counts once, as their mean."""
    share = 1 / scores.groupby("recording").fold.transform("size")
    speakers = scores[_COUNTS].mul(share, axis=0).groupby(scores.speaker).sum()
    rates, total = with_intervals(speakers, _rates), speakers.sum()
    false = max(total.found - total.matched, 0)
    false_on: Counter[str] = Counter()
    for labels, weight in zip(scores.false_on, share, strict=True):
        for label in labels:
            false_on[label] += weight
    return {
        "events": round(total.true),
        **rates.loc["value"].to_dict(),
        "false_per_hour": false / total.hours,
        "false_per_hour_high": gammaincinv(false + 1, 0.975) / total.hours,  # Poisson, exact
        **{f"{name}_{end}": rates.at[end, name] for name in rates for end in ("low", "high")},
        "minutes": 60 * total.hours,
        "speakers": len(speakers),
        "false_on": "; ".join(f"{name} {round(n, 1):g}" for name, n in false_on.most_common()),
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    rows = []
    for cell in cells:
        seen = seen_speakers(cell, scores := cell.scores())
        for kind, own in scores.groupby("kind", sort=False):
            rows.append(cell.head() | {"kind": kind, **summary(own), "seen_speakers": seen})
    return pd.DataFrame(rows)
