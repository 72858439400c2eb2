"""A recording's predicted breathing beside its reference."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from breathline.corpora.prepared import Recording
from breathline.corpora.references import has_belt, labelled_breaths
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.breaths import breath_events, likely_inhalations
from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError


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


def predicted_breaths(breathing: Signal, inhalation: Signal | None) -> pd.DataFrame:
    """From the inhalation output if the system has one, or else from the signal's peaks."""
    return breath_events(breathing) if inhalation is None else likely_inhalations(inhalation)


@dataclass(frozen=True)
class Comparison:
    """Where there is a belt, `predicted` lies on its clock and has its gaps."""

    recording: Recording
    predicted: Signal
    belt: Signal | None
    true_s: Array
    """The ends of the reference's inhalations."""
    predicted_s: Array

    @property
    def duration_s(self) -> float:
        if self.belt is None:
            return self.recording.audio.duration_s
        return float(np.count_nonzero(~np.isnan(self.belt.samples)) / self.belt.rate)


def comparisons(predictions: pd.DataFrame, recordings: Sequence[Recording]) -> Iterator[Comparison]:
    """For each predicted recording that has a belt or, failing that, labelled events."""
    breathing, inhalation = curves(predictions), curves(predictions, "prediction_inhalation")
    usable = [
        r
        for r in recordings
        if r.id in breathing and not is_unlabelled(r) and (has_belt(r) or r.events is not None)
    ]
    if not usable:
        raise InputError(
            f"There is nothing to score against: no tested recording has a usable `belt` or "
            f"`events` ({recordings[0].origin} is the first). Fill one in, and see qc.csv."
        )
    for recording in usable:
        predicted = breathing[recording.id]
        found_s = predicted_breaths(predicted, inhalation.get(recording.id)).end_s.to_numpy()
        belt, true = recording.belt if has_belt(recording) else None, labelled_breaths(recording)
        if belt is not None:
            true, found_s = breath_events(belt), found_s[~np.isnan(belt.at(found_s))]
            aligned = predicted.at(belt.times, hold=True)
            predicted = belt.with_samples(np.where(np.isnan(belt.samples), np.nan, aligned))
        assert true is not None
        yield Comparison(recording, predicted, belt, true.end_s.to_numpy(), found_s)
