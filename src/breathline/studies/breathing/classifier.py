"""Fit and apply a model that tells, frame by frame, whether a breath is heard."""

from collections.abc import Callable, Sequence

import numpy as np

from breathline import plugins
from breathline.corpora.references import has_belt, labels_kind
from breathline.dsp.breaths import likely_inhalations
from breathline.dsp.pauses import pause_mask
from breathline.dsp.signal import Array, Signal, runs
from breathline.dsp.spectra import level_db
from breathline.errors import InputError
from breathline.features.cache import Item
from breathline.measures.timeline import SPAN
from breathline.options import pick
from breathline.studies.breathing import references
from breathline.studies.breathing.prediction import views_of
from breathline.training.fold import Fold
from breathline.training.saved import Fitted, SavedModel

_EDGE = 0.2  # of a label, at each end: people often mark the whole pause
_AROUND_S = 0.05
_SHORTEST_PAUSE_S = 0.15
_MOST_FRAMES = 100_000


def _targets(item: Item, frames: Signal) -> tuple[Array, Array]:
    """For each frame: 1 in the core of a breath, NaN at its edges, else 0; and if speech pauses."""
    times_s = frames.times * item.speed
    target = references.inhaling(item.recording).at(times_s).round()
    for first, last in runs(target == 1):
        edge, around = round(_EDGE * (last - first)), round(_AROUND_S * frames.rate)
        target[max(first - around, 0) : last + around] = np.nan
        target[first + edge : last - edge] = 1
    levels = level_db(item.recording.audio.mono())
    pauses = levels.with_samples(pause_mask(levels, _SHORTEST_PAUSE_S))
    return target, pauses.at(times_s, hold=True) > 0.5


def train(fold: Fold) -> Fitted:
    model = plugins.load("model", fold.settings["model"])
    options = pick(model.Options, fold.settings)
    if len(fold.settings["features"]) != 1:
        raise InputError(f"{fold.settings['model']} reads one kind of `features`. Name only one.")
    items = [i for i in fold.train if labels_kind(i.recording, "breath") or has_belt(i.recording)]
    step = sum(len(item.features[0]) for item in items) // _MOST_FRAMES + 1
    parts = [(np.empty(0, bool),) * 2]
    described = []
    for item in items:
        frames = views_of(item.features, fold.settings, fold.features)[0]
        target, is_pause = _targets(item, frames)
        kept = np.flatnonzero(~np.isnan(target))[::step]
        described.append(model.describe(frames, options)[kept])
        parts.append((target[kept] == 1, is_pause[kept]))
    is_breath, is_pause = map(np.concatenate, zip(*parts, strict=True))
    if is_breath.all() or not is_breath.any():
        raise InputError(
            "No training speaker of this fold has a labelled breath, and time without one. "
            "Label more speakers' breaths, or change `folds`."
        )
    arrays = model.fit(np.concatenate(described), is_breath, is_pause, options)
    parameters = sum(array.size for array in arrays.values())
    return Fitted(arrays=arrays, facts={"only_hears": True}, parameters=parameters)


def predictor(saved: SavedModel) -> Callable[[Sequence[Signal]], dict[str, Signal]]:
    """The curve is the lung model's, for the breaths that are heard."""
    model = plugins.load("model", saved.settings["model"])
    options = pick(model.Options, saved.settings)

    def predict(features: Sequence[Signal]) -> dict[str, Signal]:
        frames = views_of(features, saved.settings, saved.features)[0]
        heard = model.heard(saved.arrays, frames, options)
        breaths_s = likely_inhalations(heard)[SPAN].to_numpy()
        return {
            "prediction": references.lung_curve(breaths_s, heard.start_s, heard.end_s),
            "prediction_inhalation": heard,
            "prediction_heard": heard,
        }

    return predict
