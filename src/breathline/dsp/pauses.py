"""Where speech pauses, from frame levels."""

import numpy as np

from breathline.dsp.signal import Array, Signal, runs

_BELOW_SPEECH_DB = 25.0
_CLICK_S = 0.06


def speech_level_db(levels: Array) -> float:
    """The level of loud speech, from frame levels. Pauses and a few clicks do not move it."""
    loud = levels[levels > np.percentile(levels, 99) - 30]
    return float(np.percentile(loud, 90))


def pause_mask(levels: Signal, min_pause_s: float = 0.3) -> Array:
    """True for each frame inside a pause longer than `min_pause_s`.

    A frame is quiet 25 dB below loud speech or, in noise, within the lowest third of the way from
    the noise floor to loud speech. A click does not end a pause.
    """
    speech_db, floor_db = speech_level_db(levels.samples), np.percentile(levels.samples, 5)
    quiet = levels.samples < max(
        speech_db - _BELOW_SPEECH_DB, floor_db + (speech_db - floor_db) / 3
    )
    for first, last in runs(~quiet):
        if last - first < _CLICK_S * levels.rate:
            quiet[first:last] = True
    for first, last in runs(quiet):
        if last - first <= min_pause_s * levels.rate:
            quiet[first:last] = False
    return np.asarray(quiet)
