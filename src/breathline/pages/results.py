"""What a system found in each recording of a table, matched to the reference as the table does."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from breathline import plugins
from breathline.corpora.prepared import Recording
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.signal import Array, Signal
from breathline.scoring import metrics
from breathline.scoring.events import match_events, match_spans
from breathline.studies.breathing.measuring import BREATH, REFERENCE_BREATH, of_reference
from breathline.studies.breathing.scores import comparisons, curves, heard_only
from breathline.studies.breathing.tables.breathing import Options
from breathline.studies.cough.scores import (
    breath_reference,
    coughs_are_known,
    flagged_spans,
    is_cough_clip,
    scored_spans,
    timed_coughs,
)
from breathline.tables.cell import Cell


@dataclass(frozen=True, eq=False)
class Result:
    """Of one system in one recording. Events are (events, 2), in seconds."""

    cell: Cell
    recording: Recording
    kind: str
    against: str
    """`belt`, `labels`, or `clip` for a recording that is only known to hold coughs."""
    true_s: Array
    found_s: Array
    matches: Array
    """(matches, 2): places in `true_s` and `found_s`."""
    folds: str
    curve: Signal | None = None

    @property
    def missed_s(self) -> Array:
        return np.delete(self.true_s, self.matches[:, 0], axis=0)

    @property
    def false_s(self) -> Array:
        return np.delete(self.found_s, self.matches[:, 1], axis=0)

    @property
    def counts(self) -> tuple[int, int, int]:
        """Hits, misses and false alarms."""
        return len(self.true_s) - len(self.missed_s), len(self.missed_s), len(self.false_s)

    @property
    def f1(self) -> float:
        """1 where there was nothing to find, and nothing was found."""
        hits, *errors = self.counts
        return 2 * hits / (2 * hits + sum(errors)) if any(errors) else 1.0

    @property
    def r(self) -> float | None:
        belt = self.recording.belt
        if self.curve is None or belt is None or self.against != "belt":
            return None
        r = metrics.pearson(self.curve.at(belt.times, hold=True), belt.samples)
        return None if np.isnan(r) else r


def tolerance_s(cell: Cell) -> float:
    return float(cell.job["settings"].get("tolerance_s", Options.tolerance_s))


def results(cell: Cell) -> Iterator[Result]:
    """For each recording that has a reference. Where several folds predicted it, of their mean."""
    predictions = cell.predictions()
    folds = {
        str(name): "+".join(map(str, sorted(own)))
        for name, own in predictions.groupby("recording").fold.unique().items()
    }
    recordings = [r for r in cell.recordings() if r.id in folds and not is_unlabelled(r)]
    if cell.settings["task"] == "cough":
        find = _of_coughs
    elif getattr(plugins.load("kind", cell.job["settings"]["kind"]), "READS_TRACKS", False):
        find = _of_measures
    else:
        find = _of_breaths
    return find(cell, predictions, recordings, folds)


def _of_breaths(
    cell: Cell, predictions: pd.DataFrame, recordings: list[Recording], folds: dict[str, str]
) -> Iterator[Result]:
    settings = cell.job["settings"]
    whole = {recording.id: recording for recording in recordings}
    if settings["kind"] == "joint":
        recordings = list(map(breath_reference, recordings))
    predictions = heard_only(predictions) if settings.get("heard_only") else predictions
    for one in comparisons(predictions, recordings, settings.get("detector", Options.detector)):
        yield Result(
            *(cell, whole[one.recording.id], "breath", "labels" if one.belt is None else "belt"),
            true_s=np.c_[one.true_starts_s, one.true_s],
            found_s=np.c_[one.predicted_starts_s, one.predicted_s],
            matches=match_events(one.true_s, one.predicted_s, tolerance_s(cell)),
            folds=folds[one.recording.id],
            curve=one.predicted,
        )


def _of_measures(
    cell: Cell, predictions: pd.DataFrame, recordings: list[Recording], folds: dict[str, str]
) -> Iterator[Result]:
    """A table of measures has stored its breaths, and how it paired them."""
    paired = of_reference("peak_s")
    columns = ["level", "recording", "reference", "start_s", "peak_s", "is_compared", paired]
    stored = dict(iter(cell.scores().reindex(columns=columns).groupby("recording")))
    predicted = curves(predictions)
    for recording in recordings:
        rows = stored.get(recording.id)
        if rows is None or not len(against := rows.reference.dropna()):
            continue
        found = rows[rows.level == BREATH]
        true = rows[(rows.level == REFERENCE_BREATH) & rows.is_compared.eq(True)]
        places = np.flatnonzero(found[paired].notna())
        partners = np.searchsorted(true.peak_s.to_numpy(float), found[paired].dropna().to_numpy())
        yield Result(
            *(cell, recording, "breath", against.iloc[0]),
            true_s=true[["start_s", "peak_s"]].to_numpy(float),
            found_s=found[["start_s", "peak_s"]].to_numpy(float),
            matches=np.c_[partners, places],
            folds=folds[recording.id],
            curve=predicted[recording.id],
        )


def _of_coughs(
    cell: Cell, predictions: pd.DataFrame, recordings: list[Recording], folds: dict[str, str]
) -> Iterator[Result]:
    bursts = dict(iter(predictions.groupby("recording")))
    for recording in filter(coughs_are_known, recordings):
        found_s = scored_spans(flagged_spans(bursts[recording.id]), recording)
        if is_cough_clip(recording):
            against, true_s = "clip", np.array([[recording.audio.start_s, recording.audio.end_s]])
            matches = np.c_[np.zeros(len(found_s), int), np.arange(len(found_s))]
        else:
            against, true_s = "labels", timed_coughs(recording)
            matches = match_spans(true_s, found_s)
        yield Result(
            cell, recording, "cough", against, true_s, found_s, matches, folds[recording.id]
        )
