"""Stretches in which the microphone was muted, or with which a file was padded."""

import numpy as np

from breathline.dsp.signal import Signal, runs

_FRAME_S = 0.1
_SHORTEST, _NEAR, _FEWEST = 15, 120, 50  # frames
_SILENT, _QUIET = 1e-8, 1e-2  # powers, as shares of the loudest frame's
_DITHER = 1.5 / 2**15


def with_room_sound(audio: Signal) -> Signal:
    """Long digital silences, filled with the quietest moment of the sound near them.

    Else they pass for the noise floor, and the room's own noise for breaths. Where a gate has
    emptied every pause, that moment is silent too.
    """
    width = round(_FRAME_S * audio.rate)
    whole = len(audio) // width * width
    frames = audio.samples[:whole].reshape(-1, width)
    power = np.einsum("ij,ij->i", frames, frames)
    silences = runs(power < _SILENT * power.max(initial=0))
    silences = silences[silences[:, 1] - silences[:, 0] >= _SHORTEST]
    if not len(silences):
        return audio
    is_live = np.ones(len(frames), bool)
    for first, last in silences:
        is_live[max(first - 1, 0) : last + 1] = False
    samples, live = audio.samples.copy(), np.flatnonzero(is_live)
    for first, last in silences:
        near = live[(live >= first - _NEAR) & (live < last + _NEAR)]
        if len(near) >= _FEWEST and power[near].min() < _QUIET * power[near].max():
            samples[:whole].reshape(-1, width)[first:last] = frames[near[power[near].argmin()]]
    return audio.with_samples(samples)


def first_sound_s(audio: Signal) -> float:
    """When any opening digital silence ends; infinity if there is nothing else."""
    width = round(_FRAME_S / 10 * audio.rate)
    frames = audio.samples[: len(audio) // width * width].reshape(-1, width)
    if np.abs(frames[:1]).max(initial=0) > _DITHER:
        return audio.start_s
    peaks = np.abs(frames).max(axis=1)
    is_live = peaks > min(np.sqrt(_SILENT) * peaks.max(initial=0), _DITHER)
    return audio.start_s + float(is_live.argmax() * width / audio.rate) if is_live.any() else np.inf
