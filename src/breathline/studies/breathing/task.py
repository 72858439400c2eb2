"""The breathing signal from speech.

Predictions have `recording`, `time_s` and `prediction` (in standard deviations of the belt), and
with `outputs: belt_events` also `prediction_inhalation` (a probability). Each of the `marks` that
was learnt adds another: `prediction_heard`, `prediction_speech` or `prediction_music`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from breathline import plugins
from breathline.corpora.prepared import Recording
from breathline.corpora.references import has_belt, labels_kind
from breathline.dsp.signal import Array, Signal, clock
from breathline.errors import InputError
from breathline.features.cache import Item
from breathline.options import (
    Settings,
    pick,
)
from breathline.scoring.events import match_events
from breathline.scoring.metrics import pearson
from breathline.seeds import generator
from breathline.studies.breathing import prediction
from breathline.studies.breathing.fusion import calibration, fuse
from breathline.studies.breathing.scores import comparisons, curves
from breathline.studies.breathing.settings import Options
from breathline.training.fold import Fold
from breathline.training.saved import Fitted, SavedModel

TABLE = "breathing"

_TOLERANCE_S = 0.5


def _is_classifier(settings: Settings) -> bool:
    name = settings["model"]
    return not plugins.is_network(name) and hasattr(plugins.load("model", name), "heard")


def check(recordings: Sequence[Recording], settings: Settings) -> None:
    options = pick(Options, settings)
    if options.marks and options.outputs != "belt_events":
        raise InputError("`marks` are learnt beside inhalations. Set `outputs: belt_events`.")
    can_teach = any(has_belt(r) or labels_kind(r, "breath") for r in recordings)
    if (plugins.is_network(settings["model"]) or _is_classifier(settings)) and not can_teach:
        raise InputError(
            "Training needs belts or labelled breaths, but no recording has either "
            f"({recordings[0].origin} is the first). Fill in the `belt` or the `events` column and "
            "see qc.csv, or only `test` on this corpus."
        )


def train(fold: Fold) -> Fitted:
    if _is_classifier(fold.settings):
        from breathline.studies.breathing import classifier

        return classifier.train(fold)
    if not plugins.is_network(fold.settings["model"]):
        return Fitted()
    from breathline.studies.breathing import network, references

    options = pick(Options, fold.settings)
    parts = {"train": fold.train, "validation": fold.validation}
    if not any(has_belt(item.recording) for item in fold.train):
        parts = {name: references.with_modelled_belts(items) for name, items in parts.items()}
    # Beside real belts, a recording with labels alone teaches only the inhalation output.
    labels_count = options.outputs == "belt_events" and not options.shuffle_targets
    for name, items in parts.items():
        items = [
            item
            for item in items
            if has_belt(item.recording) or (labels_count and labels_kind(item.recording, "breath"))
        ]
        if not items:
            raise InputError(
                f"No {name} speaker of this fold has a usable belt, or labelled breaths that this "
                "system can learn from. See qc.csv, and `exclude` the speakers without either."
            )
        parts[name] = _shuffled(items, fold.seed) if options.shuffle_targets else items
    fold = replace(fold, train=parts["train"], validation=parts["validation"])
    return network.train(fold, options)


def _shuffled(items: Sequence[Item], seed: int) -> list[Item]:
    """Each recording takes the next one's belt, rolled so that even a lone one loses its timing."""
    rng = generator(seed, "shuffle")
    belts = {item.recording.id: belt for item in items if (belt := item.recording.belt)}
    order = [str(name) for name in rng.permutation(sorted(belts))]
    swapped = {}
    for name, donor in zip(order, [*order[1:], order[0]], strict=True):
        rolled = np.roll(belts[donor].samples, round(rng.uniform(0.25, 0.75) * len(belts[donor])))
        swapped[name] = belts[name].with_samples(np.resize(rolled, len(belts[name])))
    return [
        replace(
            item, recording=replace(item.recording, belt=swapped[item.recording.id], events=None)
        )
        for item in items
    ]


def predictor(
    model: SavedModel, wanted_s: Array | None = None
) -> Callable[[Sequence[Signal]], dict[str, Signal]]:
    """A function from one recording's features to its predicted columns."""
    if model.runner:
        return prediction.predictor(model, model.runner, wanted_s)
    if plugins.is_network(model.settings["model"]):
        from breathline.studies.breathing import network

        return prediction.predictor(model, network.runner(model), wanted_s)
    if _is_classifier(model.settings):
        from breathline.studies.breathing import classifier

        return classifier.predictor(model)
    rule = plugins.load("model", model.settings["model"])
    options = pick(rule.Options, model.settings)
    return lambda features: {"prediction": rule.breathing(features[0], options)}


def predict(
    model: SavedModel, items: Sequence[Item], wanted_s: Array | None = None
) -> pd.DataFrame:
    """Given `wanted_s`, (spans, 2), predictions outside those spans may mean nothing."""
    predicted = predictor(model, wanted_s)
    frames = []
    for item in items:
        audio = item.recording.audio
        times = clock(audio.start_s, audio.end_s, model.settings["output_rate_hz"])
        columns = {
            name: signal.at(times, hold=True).astype(np.float32)
            for name, signal in predicted(item.features).items()
        }
        frames.append(pd.DataFrame({"recording": item.recording.id, "time_s": times, **columns}))
    return pd.concat(frames, ignore_index=True)


def _against_belts(predictions: pd.DataFrame, items: Sequence[Item]) -> list[Any]:
    """(predicted, true) for each recording that has a belt."""
    predicted = curves(predictions)
    return [
        (predicted[item.recording.id].at(belt.times, hold=True), belt.samples)
        for item in items
        if (belt := item.recording.belt)
        and has_belt(item.recording)
        and item.recording.id in predicted
    ]


def validation_score(predictions: pd.DataFrame, items: Sequence[Item], settings: Settings) -> float:
    """The mean r of the recordings or, if none has a belt, the F1 of the labelled breaths."""
    if pairs := _against_belts(predictions, items):
        return float(pd.Series([pearson(*pair) for pair in pairs]).mean())
    compared = list(comparisons(predictions, [item.recording for item in items]))
    matched = sum(len(match_events(c.true_s, c.predicted_s, _TOLERANCE_S)) for c in compared)
    events = sum(len(c.true_s) + len(c.predicted_s) for c in compared)
    return 2 * matched / events if events else np.nan


def fit_fusion(
    members: Sequence[pd.DataFrame], items: Sequence[Item], settings: Settings
) -> dict[str, Any]:
    """Each member's gain and offset, from its validation predictions."""
    lines = []
    for member in members:
        pairs = _against_belts(member, items) if settings["calibrate"] else []
        lines.append(calibration(*np.concatenate(pairs, axis=1)) if pairs else (1.0, 0.0))
    return {"calibration": lines}


def apply_fusion(
    members: Sequence[pd.DataFrame], facts: dict[str, Any], settings: Settings
) -> pd.DataFrame:
    predicted = [curves(member) for member in members]
    frames = []
    for recording in predicted[0]:
        signals = [
            member[recording].with_samples(gain * member[recording].samples + offset)
            for member, (gain, offset) in zip(predicted, facts["calibration"], strict=True)
        ]
        fused = fuse(signals, settings["max_lag_s"])
        columns = {"time_s": fused.times, "prediction": fused.samples.astype(np.float32)}
        frames.append(pd.DataFrame({"recording": recording, **columns}))
    return pd.concat(frames, ignore_index=True)
