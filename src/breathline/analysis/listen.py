"""Run the detectors over a recording block by block, so that memory does not grow with it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from breathline.analysis import speech
from breathline.analysis.systems import Systems, predict
from breathline.corpora.settings import Options as Preparation
from breathline.dsp.filters import highpass
from breathline.dsp.signal import Array, Signal, clock
from breathline.studies.breathing.scores import curves

RATE_HZ = Preparation.audio_rate_hz
CURVE_HZ = 25
_BLOCK_S = 240
_MARGIN_S = 8  # context on both sides of a block, whose outputs are dropped

Progress = Callable[[float], None]
"""Is told the share of the work that is done."""


@dataclass(frozen=True, eq=False)
class Detections:
    """What the detectors say, before it is made into events. Signals run at `CURVE_HZ`."""

    breathing: Signal
    inhalation: Signal | None
    """A probability, from a model that has this output."""
    speech_db: Signal
    """Speech over the noise floor; 0 where nobody speaks."""
    coughs: pd.DataFrame
    """`start_s`, `end_s` and `score`."""


def listen(audio: Signal, systems: Systems, progress: Progress | None = None) -> Detections:
    times = clock(audio.start_s, max(audio.end_s, audio.start_s + 1 / CURVE_HZ), CURVE_HZ)
    blocks = np.array_split(np.arange(len(times)), math.ceil(len(times) / CURVE_HZ / _BLOCK_S))
    breathing, inhalation, speech_db = np.zeros((3, len(times)), dtype=np.float32)
    has_inhalation, coughs = True, []
    for done, steps in enumerate(blocks, 1):
        start_s, end_s = times[steps[0]], times[steps[-1]] + 1 / CURVE_HZ
        recorded = _padded(audio.crop(start_s - _MARGIN_S, end_s + _MARGIN_S))
        block = highpass(recorded, Preparation.highpass_hz)  # as the workflow prepares a corpus
        features: dict[str, Signal] = {}
        found = _coughs(predict(systems.cough, block, features, recorded))
        middle_s = (found.start_s + found.end_s) / 2
        coughs.append(found[(middle_s >= start_s) & (middle_s < min(end_s, audio.end_s))])
        heard = speech.speech_over_floor_db(block)
        speech_db[steps] = heard.at(times[steps], hold=True)
        if heard.samples.any():
            folds = list(predict(systems.breathing, block, features, recorded))
            breathing[steps] = _mean(folds, "prediction", times[steps])
            has_inhalation &= all("prediction_inhalation" in fold for fold in folds)
            if has_inhalation:
                inhalation[steps] = _mean(folds, "prediction_inhalation", times[steps])
        if progress:
            progress(done / len(blocks))
    curve = Signal(breathing, CURVE_HZ, times[0])
    return Detections(
        curve,
        curve.with_samples(inhalation) if has_inhalation else None,
        curve.with_samples(speech_db),
        pd.concat(coughs, ignore_index=True),
    )


def _padded(block: Signal) -> Signal:
    """Long enough for every filter and frame."""
    samples = np.pad(block.samples, (0, max(round(block.rate / 2) - len(block), 0)))
    peak = max(float(samples.max()), -float(samples.min()))
    # Float files may hold integers' ranges, or worse, and their squares would overflow.
    samples = samples / np.float32(peak) if peak > 4 else samples
    return block.with_samples(samples)


def _mean(folds: list[pd.DataFrame], column: str, times_s: Array) -> Array:
    signals = [signal for fold in folds for signal in curves(fold, column).values()]
    return np.asarray(np.mean([signal.at(times_s, hold=True) for signal in signals], axis=0))


def _coughs(folds: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The bursts whose mean score over the folds reaches the mean of their thresholds."""
    columns = ["prediction", "prediction_threshold"]
    bursts = pd.concat(folds).groupby(["start_s", "end_s"], as_index=False)[columns].mean()
    found = bursts[(bursts.prediction >= bursts.prediction_threshold) & (bursts.prediction > 0)]
    # Folds that read different features cut one cough at different times.
    found = found[~(found.start_s < found.end_s.cummax().shift())]
    return found[["start_s", "end_s"]].assign(score=found.prediction)
