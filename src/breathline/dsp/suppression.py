"""Whether a gate or a noise suppressor has emptied the pauses of speech."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from breathline.dsp.pauses import pause_mask, speech_level_db
from breathline.dsp.signal import Array, Signal, runs

_SHORTEST_PAUSE_S = 0.4
_ECHO_S, _ONSET_S = 0.12, 0.04  # these ends of a pause belong to the words around it
_SHORTEST_BREATH_S = 0.12
_EMPTY_DB = -54.0  # a room, or a breath, is louder than this even in a studio
_FEWEST_PAUSES = 3


def pause_sounds_db(levels: Signal) -> Array:
    """(pauses,): the loudest lasting sound in each pause between words, against loud speech.

    `levels` are those of `spectra.level_db`. The results of several blocks may be joined.
    """
    if not len(levels):
        return np.empty(0)
    echo, onset, lasting = (
        max(round(s * levels.rate), 1) for s in (_ECHO_S, _ONSET_S, _SHORTEST_BREATH_S)
    )
    sounds_db = [
        sliding_window_view(levels.samples[first + echo : last - onset], lasting).min(axis=1).max()
        for first, last in runs(pause_mask(levels, _SHORTEST_PAUSE_S))
        if first > 0 and last < len(levels)
    ]
    return np.array(sounds_db, float) - speech_level_db(levels.samples)


def breath_sounds_removed(sounds_db: Array) -> bool:
    """From `pause_sounds_db`: whether most pauses are too empty to have been left alone."""
    return len(sounds_db) >= _FEWEST_PAUSES and bool(np.median(sounds_db) < _EMPTY_DB)
