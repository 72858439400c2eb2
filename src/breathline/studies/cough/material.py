"""Sort a fold's recordings into what training scenes are made of."""

from collections.abc import Iterator, Sequence

import numpy as np

from breathline.corpora.marks import (
    labelled_spans,
    unknown_labels,
    unknown_spans,
    unreviewed_of,
    unsure_of,
)
from breathline.corpora.prepared import Recording
from breathline.corpora.synthetic_sounds import RATE
from breathline.dsp.bursts import loud_spans
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import union
from breathline.dsp.spectra import level_db
from breathline.features.cache import Item
from breathline.measures.timeline import SPAN
from breathline.studies.cough.pieces import Material, Piece
from breathline.studies.cough.scores import coughs_are_known, is_cough_clip, timed_coughs

_AROUND_S = 1.0
_LONGEST_EVENT_S = 3.0
_LONGEST_CLIP_S = 10.0  # a longer recording's `label` describes its speaker or its task
_SHORTEST_TALK_S = 2.0
_LATEST_ONSET_S = 0.2
_OF_BREATHS = ("breath", unsure_of("breath"), unreviewed_of("breath"))


def cough_spans(recording: Recording) -> Array:
    """(coughs, 2) in seconds: as labelled or, in a clip of coughing, its loud bursts."""
    return (
        loud_spans(recording.audio.mono()) if is_cough_clip(recording) else timed_coughs(recording)
    )


def material(
    items: Sequence[Item],
    with_labelled: bool = False,
    second_label: str | None = None,
    backdrop_labels: Sequence[str] = (),
) -> Material:
    """Excerpts with coughs, and the stretches between them.

    `with_labelled` also keeps each labelled sound apart from those stretches.
    """
    found = Material([], [])
    recordings = {item.recording.id: item.recording for item in items}
    for recording in filter(coughs_are_known, recordings.values()):
        audio, spans_s = resample(recording.audio.mono(), RATE), cough_spans(recording)
        if is_cough_clip(recording):
            if len(spans_s):
                found.coughing.append(Piece(audio.samples, spans_s - audio.start_s))
            continue
        found.coughing.extend(_series(audio, spans_s))
        if (label := recording.labels.get("label", "")) in backdrop_labels and not len(spans_s):
            if audio.samples.any():
                found.backdrops.setdefault(label, []).append(audio.samples)
        elif not with_labelled:
            avoided_s = union(spans_s, unknown_spans(recording, "cough"))
            found.other.extend(_between(audio, avoided_s, 0.3))
        elif recording.events is not None:
            events = recording.events[~recording.events.label.isin(_OF_BREATHS)]
            events = events.sort_values("start_s")
            found.other.extend(_between(audio, events[SPAN].to_numpy(float), _SHORTEST_TALK_S))
            for event, piece in _in_place(recording, audio, second_label):
                (found.timed_coughs if event == "cough" else found.timed_sounds).append(piece)
        elif label and audio.duration_s <= _LONGEST_CLIP_S:
            found.sounds.extend(_loud_parts(audio, label == second_label))
        else:
            found.other.append(audio.samples)
    if with_labelled:
        found.other.extend([] if found.other else material(items).other)
    return found


def _series(audio: Signal, spans_s: Array) -> Iterator[Piece]:
    for series_s in np.split(spans_s, np.flatnonzero(np.diff(spans_s[:, 0]) > 1.5) + 1):
        if len(series_s):  # with little before and after it, as that may be speech
            excerpt = audio.crop(series_s[0, 0] - 0.05, series_s[:, 1].max() + 0.05)
            yield Piece(excerpt.samples, series_s - excerpt.start_s)


def _between(audio: Signal, spans_s: Array, shortest_s: float) -> list[Array]:
    starts_s = np.maximum.accumulate([audio.start_s, *(spans_s[:, 1] + 0.3)])
    between = map(audio.crop, starts_s, [*(spans_s[:, 0] - 0.1), audio.end_s])
    return [stretch.samples for stretch in between if stretch.duration_s >= shortest_s]


def _in_place(
    recording: Recording, audio: Signal, second_label: str | None
) -> Iterator[tuple[str, Piece]]:
    """Each labelled event but breaths and unsure ones, with the second before and after it."""
    assert recording.events is not None
    marks = (
        _from_onset(audio, timed_coughs(recording)),
        _from_onset(audio, labelled_spans(recording, second_label)),
        unknown_spans(recording, "cough"),
    )
    whole = Piece(audio.samples, *(spans_s - audio.start_s for spans_s in marks))
    events = recording.events[
        ~recording.events.label.isin([*_OF_BREATHS, *unknown_labels("cough")])
    ]
    for label, (start_s, end_s) in zip(events.label, events[SPAN].to_numpy(float), strict=True):
        end_s = min(end_s, start_s + _LONGEST_EVENT_S)
        piece = whole.cut(start_s - _AROUND_S - audio.start_s, end_s + _AROUND_S - audio.start_s)
        if len(piece.samples) > 1.5 * _AROUND_S * RATE:
            yield label, piece


def _from_onset(audio: Signal, spans_s: Array) -> Array:
    """People mark a sound a little early. It starts where its level is halfway up."""
    moved_s = spans_s.copy()
    for span_s in moved_s:
        sound = audio.crop(*span_s)
        if sound.duration_s > _LATEST_ONSET_S:
            levels = level_db(sound)
            is_up = levels.samples >= (levels.samples[0] + levels.samples.max()) / 2
            span_s[0] = min(levels.times[is_up.argmax()], span_s[0] + _LATEST_ONSET_S)
    return moved_s


def _loud_parts(audio: Signal, is_second: bool) -> list[Piece]:
    """Two at most, so that a clip of steady barking counts no more than one of a sneeze."""
    spans_s = loud_spans(audio) - audio.start_s
    whole = Piece(audio.samples, second_s=spans_s[: None if is_second else 0])
    starts_s = spans_s[[0, len(spans_s) // 2], 0] if len(spans_s) else [0.4]
    return [whole.cut(start_s - 0.4, start_s + 1.2) for start_s in starts_s]
