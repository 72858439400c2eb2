"""Audio with the times of what is heard in it: the parts that training scenes are made of."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from breathline.corpora.synthetic_sounds import RATE
from breathline.dsp.signal import Array, padded


def no_spans() -> Array:
    return np.empty((0, 2))


@dataclass(frozen=True)
class Piece:
    """Samples at `RATE`, and (events, 2) spans in seconds."""

    samples: Array
    coughs_s: Array = field(default_factory=no_spans)
    second_s: Array = field(default_factory=no_spans)
    """The events that a detector's `second_label` names."""
    unsure_s: Array = field(default_factory=no_spans)

    @property
    def marks(self) -> tuple[Array, Array, Array]:
        return self.coughs_s, self.second_s, self.unsure_s

    def with_samples(self, samples: Array) -> "Piece":
        return Piece(samples, *self.marks)

    def cut(self, start_s: float, end_s: float) -> "Piece":
        first, last = max(round(start_s * RATE), 0), round(end_s * RATE)
        inside = (spans[(spans[:, 1] > start_s) & (spans[:, 0] < end_s)] for spans in self.marks)
        samples = faded(np.array(self.samples[first:last], np.float32))
        return Piece(samples, *(spans - first / RATE for spans in inside))

    def at_speed(self, speed: float) -> "Piece":
        return Piece(faster(self.samples, speed), *(spans / speed for spans in self.marks))


@dataclass(frozen=True)
class Material:
    """What scenes are made of: excerpts with coughs, and stretches without any.

    The other fields are filled only for a system that has `excerpts`.
    """

    coughing: list[Piece]
    other: list[Array]
    timed_coughs: list[Piece] = field(default_factory=list)
    """Labelled coughs, each with the seconds around it."""
    timed_sounds: list[Piece] = field(default_factory=list)
    """Other labelled events, likewise."""
    sounds: list[Piece] = field(default_factory=list)
    """The loud parts of clips whose `label` names another sound."""
    backdrops: dict[str, list[Array]] = field(default_factory=dict)
    """Whole recordings without speech, for each of the `backdrop_labels`."""
    mined: list[Piece] = field(default_factory=list)
    """Sounds that were taken for coughs, each with the seconds around it."""


def mixed(placed: Sequence[tuple[Piece, int]], count: int) -> Piece:
    """`count` samples in which each piece starts at its own sample."""
    samples, marks = np.zeros(count, np.float32), [Piece(np.empty(0)).marks]
    for piece, first in placed:
        samples += padded(piece.samples, -first, count - first)
        coughs_s, second_s, unsure_s = (spans + first / RATE for spans in piece.marks)
        marks.append((coughs_s, second_s, unsure_s))
    return Piece(samples, *(np.concatenate(spans) for spans in zip(*marks, strict=True)))


def loudest(samples: Array) -> float:
    """The RMS of the loudest 50 ms."""
    blocks = padded(samples, 0, -(-len(samples) // 800) * 800).reshape(-1, 800)
    return float(np.sqrt((blocks**2).mean(axis=1).max()))


def loud(samples: Array) -> Array:
    """Scaled so that its loudest 50 ms have unit power."""
    return np.asarray(samples / (loudest(samples) + 1e-5), np.float32)


def stretch(source: Array, length_s: float, rng: Generator) -> Array:
    count = min(round(length_s * RATE), len(source))
    first = rng.integers(len(source) - count + 1)
    return faded(np.array(source[first : first + count], np.float32))


def faded(samples: Array) -> Array:
    ramp = np.linspace(0, 1, min(160, len(samples) // 2), dtype=np.float32)
    samples[: len(ramp)] *= ramp
    samples[len(samples) - len(ramp) :] *= ramp[::-1]
    return samples


def faster(samples: Array, speed: float) -> Array:
    """Linear interpolation: its slight aliasing is one more channel, and it is fast."""
    places = np.arange(0, len(samples) - 1, speed)
    return np.interp(places, np.arange(len(samples)), samples).astype(np.float32)
