"""Labels and examples for breaths that barely show.

The rule in `_breath_labels` is sure only of clear breaths. Where it is unsure there mostly is a
faint one, and many of the long pauses that it calls silent show a trace of one. Neither may be
learnt as "no breath".
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from breathline.dsp.signal import Signal
from breathline.studies.breathing.recipes._breath_labels import FRAME_HZ, Pause
from breathline.studies.breathing.recipes._splicing import RATE, Stock

_HOP = RATE // FRAME_HZ
_ROOMY, _LONG = 33, 70  # frames: a pause with time for a breath, and one that usually has one
_USUAL_BREATH = 32
_TRACE_DB = 3.5
_LATEST_VOICE = 40  # frames from the end of an inhalation to the voice that it prepares


def with_faint_breaths(pauses: Sequence[Pause]) -> list[Pause]:
    """For running speech: a faint hump is a breath, and a mere trace or a long silence unsure."""

    def relabelled(pause: Pause) -> Pause:
        length = pause.last - pause.first
        if pause.verdict == "breath" or length < _ROOMY:
            return pause
        if pause.verdict == "unsure" and pause.rise_db > 0:
            # Only its top stands out of the noise.
            spare = max(_USUAL_BREATH - (pause.sound[1] - pause.sound[0]), 0) // 2
            first = min(pause.sound[0], max(pause.sound[0] - spare, pause.first + 6))
            last = max(pause.sound[1], min(pause.sound[1] + spare, pause.last - 3))
            return replace(pause, verdict="breath", sound=(first, last))
        is_doubtful = length >= _LONG or pause.trace_db > _TRACE_DB
        return replace(pause, verdict="unsure") if is_doubtful else pause

    return [relabelled(pause) for pause in pauses]


def between_sentences(pauses: Sequence[Pause]) -> list[Pause]:
    """For joined sentences, whose pauses say nothing: only a clear sound before a word counts."""

    def is_sure(pause: Pause) -> bool:
        if pause.verdict == "breath":
            return pause.last - pause.sound[1] < _LATEST_VOICE
        is_silent = pause.last - pause.first < _LONG and pause.trace_db <= _TRACE_DB
        return pause.verdict == "none" and (is_silent or pause.last - pause.first < _ROOMY)

    return [pause if is_sure(pause) else replace(pause, verdict="unsure") for pause in pauses]


def turned_down(audio: Signal, pauses: Sequence[Pause], stock: Stock, rng: Generator) -> Signal:
    """With its breaths only a few dB over the room's noise, which keeps its level."""
    samples, usual_db = audio.samples.copy(), rng.uniform(2, 8)
    for pause in pauses:
        rise_db = max(usual_db + rng.normal(0, 1.5), 1)
        first, last = (pause.first + 4) * _HOP, min((pause.last - 1) * _HOP, len(samples))
        if pause.verdict == "breath" and pause.rise_db > rise_db:
            gain = np.sqrt((10 ** (rise_db / 10) - 1) / (10 ** (pause.rise_db / 10) - 1))
            edges = [first, first + 4 * _HOP, last - 2 * _HOP, last]
            gains = gain ** np.interp(np.arange(first, last), edges, [0, 1, 1, 0])
            room = stock.noise(last - first, rng)
            samples[first:last] = gains * samples[first:last] + np.sqrt(1 - gains**2) * room
    return audio.with_samples(samples)
