"""What a breathing network learns from: belts or, where nobody wore one, labelled breaths."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from breathline.corpora.marks import (
    HEARD,
    UNSURE,
    labelled_spans,
    labels_mark,
    unknown_spans,
    unreviewed_spans,
    unsure_of,
)
from breathline.corpora.prepared import Recording
from breathline.corpora.references import has_belt, labels_kind
from breathline.dsp.breaths import breath_events
from breathline.dsp.signal import Array, Signal, clock
from breathline.dsp.spans import NO_SPANS, POINT_S
from breathline.features.cache import Item
from breathline.studies.breathing.recipes import _belt_model
from breathline.studies.breathing.recipes._splicing import Gap

_USUAL_BREATH_S = 0.4
_VOLUME_MEAN, _VOLUME_SD = 0.53, 0.26  # of the lung model in read speech


def breath_spans(recording: Recording) -> Array:
    """A point marks the end of a breath of the usual length, as it does when it is scored."""
    start_s, end_s = labelled_spans(recording, "breath").T
    return np.c_[np.where(end_s - start_s < POINT_S, end_s - _USUAL_BREATH_S, start_s), end_s]


def _mask(signal: Signal, spans_s: Array) -> Array:
    inside = np.zeros(len(signal), bool)
    for start_s, end_s in spans_s:
        inside[max(signal.index(start_s), 0) : max(signal.index(end_s), 0)] = True
    return inside


def inhaling(recording: Recording) -> Signal:
    """1 in an inhalation, 0 outside one, and NaN where that is not known."""
    belt = recording.belt
    if belt is not None and has_belt(recording):
        breaths_s = breath_spans(recording) if labels_kind(recording, "breath") else NO_SPANS
        breaths_s = breaths_s if len(breaths_s) else breath_events(belt).to_numpy(float)
        known = belt.with_samples(np.where(np.isnan(belt.samples), np.nan, 0.0))
    else:
        known, breaths_s = _throughout(recording), breath_spans(recording)
    return _target(known, breaths_s, unknown_spans(recording, "breath"))


def marked(recording: Recording, mark: str) -> Signal:
    """As `inhaling`, for the events with another label."""
    known = _throughout(recording)
    if not labels_mark(recording, mark):
        return known.with_samples(known.samples + np.nan)
    doubts = [unsure_of(mark), UNSURE] if mark == HEARD else [unsure_of(mark)]
    unsure_s = np.concatenate([labelled_spans(recording, doubt) for doubt in doubts])
    return _target(known, labelled_spans(recording, mark), unsure_s)


def _throughout(recording: Recording) -> Signal:
    audio = recording.audio
    times = clock(audio.start_s, audio.end_s, _belt_model.RATE_HZ)
    return Signal(np.zeros(max(len(times), 1)), _belt_model.RATE_HZ, audio.start_s)


def _target(known: Signal, spans_s: Array, unsure_s: Array) -> Signal:
    samples = known.samples + _mask(known, spans_s)
    return known.with_samples(np.where(_mask(known, unsure_s), np.nan, samples))


def lung_curve(breaths_s: Array, start_s: float, end_s: float) -> Signal:
    """The lung model's curve for these breaths, at about the scale of a prepared belt."""
    breaths_s, length_s = breaths_s - start_s, end_s - start_s
    breaths_s = breaths_s[(breaths_s[:, 1] > 0) & (breaths_s[:, 0] < length_s)]
    gaps = [Gap(first_s, last_s + 0.06, (first_s, last_s)) for first_s, last_s in breaths_s]
    volume = _belt_model.belt(gaps, breaths_s, length_s)
    return Signal((volume.samples - _VOLUME_MEAN) / _VOLUME_SD, volume.rate, start_s)


def modelled_belt(recording: Recording) -> Signal:
    """With a gap wherever nobody has looked for breaths."""
    curve = lung_curve(breath_spans(recording), recording.audio.start_s, recording.audio.end_s)
    return _target(curve, NO_SPANS, unreviewed_spans(recording, "breath"))


def with_modelled_belts(items: Sequence[Item]) -> list[Item]:
    return [
        replace(item, recording=replace(item.recording, belt=modelled_belt(item.recording)))
        if labels_kind(item.recording, "breath") and not has_belt(item.recording)
        else item
        for item in items
    ]
