"""A recording's predicted breathing beside its reference."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from breathline.corpora.marks import unreviewed_spans
from breathline.corpora.prepared import Recording
from breathline.corpora.references import has_belt, labelled_breaths, labels_kind
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.breaths import Detector, breath_events
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import inside, total_s
from breathline.errors import InputError
from breathline.inference.decisions import find_breaths
from breathline.measures.timeline import middles_s

DETECTORS = ("detector", "reference_detector")


def curves(predictions: pd.DataFrame, column: str = "prediction") -> dict[str, Signal]:
    """Each recording's signal, averaged over the folds that predicted it."""
    if column not in predictions:
        return {}
    found = {}
    for recording, rows in predictions.groupby("recording", sort=False):
        mean = rows.groupby(rows.time_s.round(6))[column].mean()
        if mean.notna().all():  # under `best_of`, only some folds may have the column
            times = mean.index.to_numpy()
            rate = round((len(times) - 1) / np.ptp(times), 4) if len(times) > 1 else 1.0
            found[str(recording)] = Signal(mean.to_numpy(float), rate, times[0])
    return found


@dataclass(frozen=True)
class Comparison:
    """Where there is a belt, `predicted` lies on its clock and has its gaps."""

    recording: Recording
    predicted: Signal
    belt: Signal | None
    true_s: Array
    """The ends of the reference's inhalations."""
    predicted_s: Array
    detector: str = "adaptive"
    """What found `predicted_s`: a detector, or `inhalation_output`."""
    reference_detector: str = "adaptive"
    """What found `true_s`: a detector, or `labels`."""
    true_starts_s: Array | None = None
    """Where those inhalations begin."""
    predicted_starts_s: Array | None = None

    @property
    def duration_s(self) -> float:
        if self.belt is None:
            unreviewed_s = unreviewed_spans(self.recording, "breath")
            return self.recording.audio.duration_s - total_s(unreviewed_s)
        return float(np.count_nonzero(~np.isnan(self.belt.samples)) / self.belt.rate)

    def head(self) -> dict[str, str]:
        """The columns that open a row of scores."""
        names = {"recording": self.recording.id, "speaker": self.recording.speaker}
        return names | {name: getattr(self, name) for name in DETECTORS}


def require_references(predictions: pd.DataFrame, recordings: Sequence[Recording]) -> None:
    predicted = set(predictions.recording)
    tested = [r for r in recordings if r.id in predicted and not is_unlabelled(r)]
    if not any(has_belt(r) or r.events is not None for r in tested):
        raise InputError(
            f"There is nothing to score against: no tested recording has a usable `belt` or "
            f"`events` ({recordings[0].origin} is the first). Fill one in, and see qc.csv."
        )


def heard_only(predictions: pd.DataFrame) -> pd.DataFrame:
    """With the breaths that a system hears in place of all that it finds, if it has those."""
    if "prediction_heard" not in predictions:
        return predictions
    return predictions.assign(prediction_inhalation=predictions.prediction_heard)


def comparisons(
    predictions: pd.DataFrame, recordings: Sequence[Recording], detector: Detector = "adaptive"
) -> Iterator[Comparison]:
    """For each predicted recording that has a belt or, failing that, labels for breaths."""
    breathing, inhalation = curves(predictions), curves(predictions, "prediction_inhalation")
    tested = set(predictions.recording)
    for recording in recordings:
        has_reference = has_belt(recording) or labels_kind(recording, "breath")
        if recording.id not in tested or is_unlabelled(recording) or not has_reference:
            continue
        predicted, likely = whole_curve(breathing, recording), inhalation.get(recording.id)
        found = find_breaths(predicted, likely, detector)
        belt, true = recording.belt if has_belt(recording) else None, labelled_breaths(recording)
        if belt is not None:
            true = breath_events(belt, detector)
            found = found[~np.isnan(belt.at(found.end_s.to_numpy()))]
            aligned = predicted.at(belt.times, hold=True)
            predicted = belt.with_samples(np.where(np.isnan(belt.samples), np.nan, aligned))
        else:
            found = found[~inside(unreviewed_spans(recording, "breath"), middles_s(found))]
        assert true is not None
        yield Comparison(
            *(recording, predicted, belt, true.end_s.to_numpy(), found.end_s.to_numpy()),
            true_starts_s=true.start_s.to_numpy(),
            predicted_starts_s=found.start_s.to_numpy(),
            detector=detector if likely is None else "inhalation_output",
            reference_detector="labels" if belt is None else detector,
        )


def whole_curve(predicted: dict[str, Signal], recording: Recording) -> Signal:
    """Leaving out a recording on which a system failed would flatter it."""
    if recording.id not in predicted or not np.isfinite(predicted[recording.id].samples).all():
        raise InputError(
            f"The prediction for {recording.origin} is not a number throughout. "
            "Check its audio in qc.csv, and the system's learning curve."
        )
    return predicted[recording.id]


def detectors_used(scores: pd.DataFrame) -> dict[str, str]:
    """Scores that name no detector are older than both of today's."""
    return {
        name: "+".join(sorted(set(scores[name]))) if name in scores else "legacy"
        for name in DETECTORS
    }
