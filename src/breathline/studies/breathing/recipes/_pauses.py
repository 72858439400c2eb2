"""The pauses of labelled speech, and how far the sound of each breath stands out."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d

from breathline.dsp.pauses import speech_level_db
from breathline.dsp.signal import Array, Signal, runs
from breathline.dsp.spans import inside
from breathline.dsp.spectra import decibels, mel_power

FRAME_HZ = 100
_BANDS = 40
_VOICE, _BREATH, _HISS = slice(1, 12), slice(14, 32), slice(32, 40)  # Mel bands at 16 kHz
_SHORTEST_PAUSE = 18  # frames
_RANGE_DB = 76.0  # a band further below loud speech is silent


@dataclass(frozen=True)
class Pause:
    """Times are in frames of 10 ms."""

    first: int
    last: int
    sound: tuple[int, int] | None = None
    """The breath that can be heard in it."""
    rise_db: float = 0.0
    """Of that breath over the noise floor."""
    is_unsure: bool = False


def _power(audio: Signal) -> Signal:
    return mel_power(audio, _BANDS, 0.025, 1 / FRAME_HZ)


def _band_db(power: Array, bands: slice) -> Array:
    return decibels(power[:, bands].sum(axis=1))


def _quiet(power: Array) -> Array:
    """Frames with neither voice nor a fricative in them. A click does not end a pause."""
    voice, hiss, whole = (_band_db(power, bands) for bands in (_VOICE, _HISS, slice(1, None)))
    loud_db = speech_level_db(whole)
    is_voice = voice > max(loud_db - 28, np.percentile(voice, 5) + 9)
    is_hiss = (hiss > _band_db(power, _BREATH)) & (
        hiss > max(loud_db - 38, np.percentile(hiss, 5) + 12)
    )
    sounding = is_voice | is_hiss | (whole > loud_db - 17)
    for first, last in runs(sounding):
        if last - first < 6:
            sounding[first:last] = False
    return np.asarray(~sounding)


def rises_db(audio: Signal, spans_s: Array) -> Array:
    """How far each breath stands over the noise floor, in audio at 16 kHz."""
    return _rises_db(_power(audio), spans_s)


def _rises_db(mel: Signal, spans_s: Array) -> Array:
    loud_db = speech_level_db(decibels(mel.samples.sum(axis=1)))
    smooth = decibels(uniform_filter1d(mel.samples[:, _BREATH], 5, axis=0).clip(0))
    over = smooth - np.maximum(np.percentile(smooth, 6, axis=0), loud_db - _RANGE_DB)
    # A faint breath shows only at its strongest resonance.
    rise = mel.with_samples(uniform_filter1d(over, 6, axis=1).max(axis=1))
    # The start of a pause holds the echo of the last word.
    late_s = spans_s[:, :1] + np.diff(spans_s) * np.linspace(0.35, 0.85, 11)
    lowest_db = max(float(np.percentile(rise.samples, 6)), 0)
    return np.asarray(np.median(rise.at(late_s, hold=True), axis=1) - lowest_db).clip(0)


def find_pauses(
    audio: Signal, heard_s: Array, unsure_s: Array, speech_s: Array | None = None
) -> list[Pause]:
    """Of audio at 16 kHz from time 0. A pause with several breaths is cut between them."""
    mel = _power(audio)
    is_pause = _quiet(mel.samples) | inside(heard_s, mel.times)
    if speech_s is not None:
        is_pause |= ~inside(speech_s, mel.times)
    is_unsure, rise_db = inside(unsure_s, mel.times), _rises_db(mel, heard_s)
    sounds = np.round(heard_s * FRAME_HZ).astype(int).clip(0, len(mel))
    middles, pauses = sounds.sum(axis=1) // 2, []
    for first, last in runs(is_pause).tolist():
        own = np.flatnonzero((middles >= first) & (middles < last)).tolist()
        if not own:
            if last - first >= _SHORTEST_PAUSE:
                pauses.append(Pause(first, last, is_unsure=bool(is_unsure[first:last].any())))
            continue
        cuts = [first, *(int(sounds[a, 1] + sounds[b, 0]) // 2 for a, b in pairwise(own)), last]
        for index, (low, high) in zip(own, pairwise(cuts), strict=True):
            sound = max(int(sounds[index, 0]), low), min(int(sounds[index, 1]), high)
            pauses.append(Pause(low, high, sound, float(rise_db[index])))
    return pauses
