"""Where somebody speaks and where music plays, from a network's probabilities."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import covered_s, gaps, inside, spans_of, union

_MUSIC_AROUND_S, _SHORTEST_MUSIC_S = 1.0, 3.0
_REST_S, _SPOKEN = 20.0, 0.5  # music goes on across a shorter gap, unless speech fills half of it
_REACH_S, _LEAST_SPEECH_S = 2.5, 0.6  # less than this within reach is a stray sound


def _mean_around(values: Array, reach_s: float, rate: float, mode: str) -> Array:
    size = 2 * round(reach_s * rate) + 1
    return np.asarray(uniform_filter1d(values.astype(float), size, mode=mode))


def find_music(music: Signal, speech: Signal) -> Array:
    """(spans, 2) in which music plays and nobody speaks over it."""
    is_music = _mean_around(music.samples, _MUSIC_AROUND_S, music.rate, "nearest") > 0.5
    heard_s = spans_of(music.with_samples(is_music), _MUSIC_AROUND_S)
    heard_s = heard_s[np.diff(heard_s)[:, 0] >= _SHORTEST_MUSIC_S]
    rests_s = gaps(heard_s)[1:-1]
    speech_s = spans_of(speech.with_samples(speech.samples > 0.5), 0)
    spoken_s, lengths_s = np.diff(covered_s(speech_s, rests_s))[:, 0], np.diff(rests_s)[:, 0]
    return union(heard_s, rests_s[(lengths_s < _REST_S) & (spoken_s < _SPOKEN * lengths_s)])


def find_speech(speech: Signal, music_s: Array) -> Array:
    """A mask of the steps in which somebody speaks."""
    is_speech = (speech.samples > 0.5) & ~inside(music_s, speech.times)
    near_s = _mean_around(is_speech, _REACH_S, speech.rate, "constant") * 2 * _REACH_S
    return np.asarray(is_speech & (near_s >= _LEAST_SPEECH_S))
