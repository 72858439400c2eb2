"""Recordings of sustained vowels as a model sees them: phonations, and chunks of those."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from breathline.corpora.prepared import Recording
from breathline.dsp.phonation import SHORTEST_S, find_phonations
from breathline.dsp.signal import Array, Signal
from breathline.features.cache import Item

State = dict[str, Any]
"""What a model learned for one target and vowel: arrays, and values that JSON can hold."""

_NOT_VOWELS = ("breath", "cough")
_detected: "WeakKeyDictionary[Recording, Array]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Take:
    """A recording, or an augmented copy of it, and the value to predict from it."""

    recording: Recording
    phonations: tuple[Signal, ...]
    """The system's features within each phonation. Empty for a system without features."""
    value: float = math.nan


def values(takes: Sequence[Take]) -> Array:
    return np.array([take.value for take in takes])


def boundary_source(recording: Recording, asked: str) -> str:
    """Where the boundaries come from: `labels`, `manifest` or `detect`."""
    if asked != "auto":
        return asked
    if len(_labelled(recording)):
        return "labels"
    return "manifest" if {"start_s", "end_s"} <= recording.labels.keys() else "detect"


def boundaries(recording: Recording, asked: str) -> Array:
    """(phonations, 2) in seconds, always from the clean audio. It may have no rows."""
    audio = recording.audio
    match boundary_source(recording, asked):
        case "labels":
            spans = _labelled(recording)
        case "manifest":
            spans = np.array([[audio.start_s, audio.end_s]])
        case _:
            if recording not in _detected:
                _detected[recording] = find_phonations(audio.mono())
            return _detected[recording]
    spans = np.clip(spans, audio.start_s, audio.end_s)
    return np.asarray(spans[spans[:, 1] - spans[:, 0] >= SHORTEST_S])


def _labelled(recording: Recording) -> Array:
    """The events that bear the name of the recording's vowel, or else all that may be vowels."""
    if recording.events is None:
        return np.empty((0, 2))
    events = recording.events[~recording.events.label.isin(_NOT_VOWELS)]
    events = events[events.end_s > events.start_s]
    named = events[events.label == recording.labels.get("vowel")]
    return np.asarray((named if len(named) else events)[["start_s", "end_s"]], dtype=float)


def boundary_problems(recordings: Sequence[Recording], asked: str) -> list[str]:
    causes = {
        "labels": "its `events` mark no vowel of {} s or more. Label one; a label without text "
        "counts as a breath unless the corpus sets `breath_labels: [breath]`",
        "manifest": "it is shorter than {} s. Correct `start_s` and `end_s`",
        "detect": "no sustained sound of {} s or more was found. Give `start_s` and `end_s`",
    }
    return [
        f"{r.origin}: {causes[boundary_source(r, asked)].format(SHORTEST_S)}. Or `exclude` it."
        for r in recordings
        if not len(boundaries(r, asked))
    ]


def as_take(item: Item, asked: str, value: float = math.nan) -> Take:
    if not item.features:
        return Take(item.recording, (), value)
    features = item.features[0]
    spans = boundaries(item.recording, asked) / item.speed
    step_s = 1 / features.rate  # a frame's slack at the end keeps even a coarse clock's crop filled
    crops = [features.crop(min(a, features.end_s - step_s), max(b, a + step_s)) for a, b in spans]
    return Take(item.recording, tuple(crops), value)


@dataclass(frozen=True, eq=False)
class Chunks:
    """Stands for an array of (chunks, frames, bands), but reads only the indexed chunks."""

    pieces: Sequence[Array]
    """Views of the cached features."""
    owners: Array
    """For each chunk, the index of its take."""
    offset: Array | float = 0.0
    scale: Array | float = 1.0

    def __len__(self) -> int:
        return len(self.pieces)

    def __iter__(self) -> Iterator[Array]:
        return ((piece - self.offset) / self.scale for piece in self.pieces)

    def __getitem__(self, indices: Array) -> Array:
        block = np.stack([self.pieces[i] for i in indices], dtype=np.float32)
        block -= self.offset
        block /= self.scale
        return block

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self), *self.pieces[0].shape)

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        """At most `count` different chunks."""
        return self[rng.permutation(len(self))[:count]]


def cut_chunks(
    takes: Sequence[Take],
    chunk_s: float,
    hop_s: float,
    draw: tuple[int, np.random.Generator] | None = None,
) -> Chunks:
    """A chunk every `hop_s` of each phonation, or a `draw` of so many of those from each.

    A draw repeats chunks only where there are too few, so that short phonations count as much as
    long ones. A phonation that is shorter than a chunk is extended by mirroring.
    """
    pieces, owners = [], []
    for owner, take in enumerate(takes):
        for phonation in take.phonations:
            length = round(chunk_s * phonation.rate) + 1
            frames = np.asarray(phonation.samples)
            if len(frames) < length:
                frames = np.pad(frames, ((0, length - len(frames)), (0, 0)), "symmetric")
            starts = np.arange(0, len(frames) - length + 1, max(round(hop_s * phonation.rate), 1))
            if draw:
                starts = np.resize(draw[1].permutation(starts), draw[0])
            pieces += [frames[start : start + length] for start in starts]
            owners += [owner] * len(starts)
    return Chunks(pieces, np.array(owners))
