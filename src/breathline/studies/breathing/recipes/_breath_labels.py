"""Find the pauses of clean real speech, and say from their sound which hold a breath.

An inhalation is a hump of noise between 1 and 5 kHz that lasts longer than a click, and that
dips part from the speech on both sides, unlike a fricative or the room's echo.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import grey_opening, median_filter, uniform_filter1d

from breathline.dsp.pauses import speech_level_db
from breathline.dsp.signal import Array, Signal, runs
from breathline.dsp.spectra import decibels, log_mel
from breathline.scoring.metrics import pearson

FRAME_HZ = 100
_BANDS = 40
_VOICE, _BREATH, _HISS = slice(1, 12), slice(14, 32), slice(32, 40)  # Mel bands at 16 kHz
_SHORTEST_PAUSE = 18  # frames, as is the next
_SHORTEST_BREATH = 13
_ECHO = 14  # frames at the start of a pause in which the last word still sounds
_SILENT_DB, _SURE_DB = 2.5, 6.0  # over the noise floor; what lies between is unsure
_FAINTEST_DB = -55.0  # against loud speech

Verdict = Literal["breath", "none", "unsure"]


@dataclass(frozen=True)
class Pause:
    """Times are in frames of 10 ms."""

    first: int
    last: int
    sound: tuple[int, int]
    """The most breath-like stretch in it."""
    rise_db: float
    """Of that stretch over the noise floor."""
    level_db: float
    """Of that stretch against loud speech."""
    shape: Array
    """Its spectrum over the noise floor, in dB."""
    verdict: Verdict = "unsure"
    trace_db: float = 0.0
    """The most by which a few neighbouring bands rise, for as long as a breath, inside it."""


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


def _hump(rise_db: Array) -> tuple[int, int, float]:
    """The highest lasting hump in a pause: its first and last frame, and its height."""
    lasting = grey_opening(rise_db, _SHORTEST_BREATH, mode="constant", cval=0.0)
    # The echo of the last word only ever falls, so a hump must climb out of a dip.
    climbed = lasting - np.minimum.accumulate(rise_db).clip(0)
    height = np.where(climbed > 0.15 * lasting, lasting, 0)
    top = int(np.argmax(height))
    if height[top] <= 0:
        return 0, 0, 0.0
    dip = int(np.argmin(rise_db[: top + 1]))
    inside = lasting > max(0.3 * height[top], height[top] - 15)
    inside[:dip] = False
    first, last = next((a, b) for a, b in runs(inside) if b > top)
    return int(first), int(last), float(height[top])


def _trace_db(over: Array) -> float:
    inner = over[_ECHO:-4]
    if len(inner) < _SHORTEST_BREATH:
        return 0.0
    lasting = sliding_window_view(uniform_filter1d(inner, 3, axis=1), _SHORTEST_BREATH, axis=0)
    return float(np.percentile(lasting, 25, axis=2).max())


def _verdict(pause: Pause, rise_db: Array) -> Verdict:
    first, last = pause.sound
    if pause.rise_db < _SILENT_DB:
        lingers = np.median(rise_db[pause.first : pause.last]) > 2 * _SURE_DB
        return "unsure" if lingers and pause.last - pause.first > 30 else "none"
    voice, breath, hiss = (pause.shape[bands].mean() for bands in (_VOICE, _BREATH, _HISS))
    is_release = last - pause.first < 22 and hiss > breath
    if is_release or (pause.last - pause.first < 22 and last - first < 16):
        return "none" if is_release else "unsure"
    is_clear = pause.rise_db >= _SURE_DB and pause.level_db > _FAINTEST_DB
    return "breath" if is_clear and breath > max(voice + 1, hiss - 4) else "unsure"


def _self_trained(pauses: list[Pause]) -> list[Pause]:
    """A faint sound is a breath too if it has the resonances of this speaker's sure breaths."""
    sure = [pause.shape for pause in pauses if pause.verdict == "breath"]
    if len(sure) < 3:
        return pauses
    template = np.mean(sure, axis=0)

    def is_alike(pause: Pause) -> bool:
        is_there = pause.sound[1] - pause.sound[0] >= 18 and pause.level_db > _FAINTEST_DB
        return is_there and pause.rise_db > 3 and pearson(pause.shape, template) > 0.6

    return [
        replace(pause, verdict="breath") if pause.verdict == "unsure" and is_alike(pause) else pause
        for pause in pauses
    ]


def find_pauses(audio: Signal, self_training: bool = True) -> list[Pause]:
    """The pauses of audio at 16 kHz."""
    power = 10 ** (log_mel(audio, _BANDS).samples / 10)
    quiet = _quiet(power)
    if not quiet.any():
        return []
    loud_db = speech_level_db(decibels(power.sum(axis=1)))
    smooth = decibels(uniform_filter1d(power, 3, axis=0).clip(0))
    floor = np.maximum(np.percentile(smooth[quiet], 25, axis=0), loud_db - 78)
    over = np.maximum(smooth - floor, -2)
    # A faint breath shows only at its strongest resonance.
    ridge = uniform_filter1d(over[:, _BREATH], 6, axis=1).max(axis=1)
    rise_db = median_filter((over[:, _BREATH].mean(axis=1) + ridge) / 2, 3)
    rise_db -= np.percentile(rise_db[quiet], 20)
    pauses = []
    for first, last in runs(quiet).tolist():
        if last - first >= _SHORTEST_PAUSE:
            a, b, height_db = _hump(rise_db[first:last])
            heard = slice(first + a, first + max(b, a + 1))
            level_db = float(np.median(_band_db(power[heard], _BREATH))) - loud_db
            shape = np.median(over[heard], axis=0)
            pause = Pause(first, last, (first + a, first + b), height_db, level_db, shape)
            trace_db = _trace_db(over[first:last, _BREATH])
            pauses.append(replace(pause, verdict=_verdict(pause, rise_db), trace_db=trace_db))
    return _self_trained(pauses) if self_training else pauses
