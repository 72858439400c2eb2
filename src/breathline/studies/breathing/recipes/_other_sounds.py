"""What is not speech: music, clips of other sounds, and the noises of a room or a line."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from breathline.corpora import synthetic_sounds
from breathline.corpora.synthetic_sounds import RATE, log_uniform, unit
from breathline.dsp.augment import change_speed, coloured_noise
from breathline.dsp.signal import Array, Signal, padded

_SOUNDS = [make for name, make in synthetic_sounds.OTHER_SOUNDS.items() if name != "music"]


def music(pieces: Sequence[Array], count: int, rng: Generator) -> Array:
    """`count` samples of unit power from one of the pieces, in another key and tempo."""
    piece, speed = pieces[int(rng.integers(len(pieces)))], log_uniform(rng, 0.7, 1.4)
    needed = round(count * speed) + RATE // 10
    first = rng.integers(max(len(piece) - needed, 0) + 1)
    excerpt = Signal(np.resize(piece[first : first + needed], needed), RATE)
    return unit(change_speed(excerpt, speed).samples[:count])


def noises(count: int, rng: Generator) -> Array:
    """`count` samples of unit power: a steady noise, a line's tones, or a run of short sounds."""
    times_s, kind = np.arange(count) / RATE, rng.random()
    room = coloured_noise(count, RATE, rng.uniform(0, 2), rng)
    if kind < 0.2:
        drift = synthetic_sounds.wander(rng, count, log_uniform(rng, 0.2, 6))
        return unit(room * np.exp(rng.choice([0, rng.uniform(0, 0.8)]) * drift))
    if kind < 0.45:
        sound = _tones(times_s, rng)
    else:
        sound, first = np.zeros(count, np.float32), 0
        makers = [_SOUNDS[i] for i in rng.integers(len(_SOUNDS), size=rng.integers(1, 4))]
        while first < count:
            one = unit(makers[rng.integers(len(makers))](rng)) * log_uniform(rng, 0.2, 1)
            sound += padded(one, -first, count - first)
            first += len(one) + round(log_uniform(rng, 0.05, 2) * RATE)
    return unit(unit(sound) + log_uniform(rng, 1e-3, 0.3) * room)


def _tones(times_s: Array, rng: Generator) -> Array:
    """Hum, a dial tone or beeps."""
    if rng.random() < 0.4:
        sound = (times_s * log_uniform(rng, 48, 400)) % 1 - 0.5
    else:
        pitches_hz = [log_uniform(rng, 100, 2500) for _ in range(rng.integers(1, 3))]
        sound = np.sin(2 * np.pi * np.outer(times_s, pitches_hz)).sum(axis=1)
    is_on = (times_s / log_uniform(rng, 0.2, 4)) % 1 < rng.choice([1, rng.uniform(0.2, 0.8)])
    return np.asarray(sound * is_on, np.float32)
