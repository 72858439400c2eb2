"""What a breathing network learns from: belts or, where nobody wore one, labelled breaths."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from breathline.corpora.marks import UNSURE, labelled_spans
from breathline.corpora.prepared import Recording
from breathline.corpora.references import has_belt, labels_kind
from breathline.dsp.breaths import breath_events
from breathline.dsp.signal import Array, Signal, clock
from breathline.features.cache import Item
from breathline.studies.breathing.recipes import _belt_model
from breathline.studies.breathing.recipes._splicing import Gap

_POINT_S, _USUAL_BREATH_S = 0.02, 0.4
_VOLUME_MEAN, _VOLUME_SD = 0.53, 0.26  # of the lung model in read speech


def _breaths_s(recording: Recording) -> Array:
    """A point marks the end of a breath of the usual length, as it does when it is scored."""
    start_s, end_s = labelled_spans(recording, "breath").T
    return np.c_[np.where(end_s - start_s < _POINT_S, end_s - _USUAL_BREATH_S, start_s), end_s]


def _mask(signal: Signal, spans_s: Array) -> Array:
    inside = np.zeros(len(signal), bool)
    for start_s, end_s in spans_s:
        inside[max(signal.index(start_s), 0) : max(signal.index(end_s), 0)] = True
    return inside


def inhaling(recording: Recording) -> Signal:
    """1 in an inhalation, 0 outside one, and NaN where that is not known."""
    belt = recording.belt
    if belt is not None and has_belt(recording):
        breaths_s = _breaths_s(recording) if labels_kind(recording, "breath") else np.empty((0, 2))
        breaths_s = breaths_s if len(breaths_s) else breath_events(belt).to_numpy(float)
        known = belt.with_samples(np.where(np.isnan(belt.samples), np.nan, 0.0))
    else:
        audio, breaths_s = recording.audio, _breaths_s(recording)
        times = clock(audio.start_s, audio.end_s, _belt_model.RATE_HZ)
        known = Signal(np.zeros(max(len(times), 1)), _belt_model.RATE_HZ, audio.start_s)
    unsure = _mask(known, labelled_spans(recording, UNSURE))
    return known.with_samples(np.where(unsure, np.nan, known.samples + _mask(known, breaths_s)))


def modelled_belt(recording: Recording) -> Signal:
    """The lung model's curve for the labelled breaths, at about the scale of a prepared belt."""
    audio = recording.audio
    breaths_s = _breaths_s(recording) - audio.start_s
    breaths_s = breaths_s[(breaths_s[:, 1] > 0) & (breaths_s[:, 0] < audio.duration_s)]
    gaps = [Gap(start_s, end_s + 0.06, (start_s, end_s)) for start_s, end_s in breaths_s]
    volume = _belt_model.belt(gaps, breaths_s, audio.duration_s)
    return Signal((volume.samples - _VOLUME_MEAN) / _VOLUME_SD, volume.rate, audio.start_s)


def with_modelled_belts(items: Sequence[Item]) -> list[Item]:
    return [
        replace(item, recording=replace(item.recording, belt=modelled_belt(item.recording)))
        if labels_kind(item.recording, "breath") and not has_belt(item.recording)
        else item
        for item in items
    ]
