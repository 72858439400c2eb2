"""Find the sounds of breaths in the pauses of speech, by their energy."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, ndimage, signal

from breathline.dsp.signal import Array, Signal, padded, runs
from breathline.dsp.spectra import (
    centred_framing,
    decibels,
    fft_size,
    level_db,
    power_spectrogram,
    speech_level_db,
)

_WINDOW_S, _HOP_S = 0.02, 0.005
_BAND_HZ = (500.0, 5000.0)  # where a breath stands out; rumble and hum lie below
_CLICK_S = 0.08  # a sound that is shorter than this is a click of the lips or tongue
_AUDIBLE_DB = 4.0
_FOOT = 0.1  # a sound ends where it has this share of its height in dB left


@dataclass(frozen=True)
class Rule:
    """What counts as a breath. `corpora.recipes.breaths` describes each field."""

    pause_start_db: float = -30.0
    pause_end_db: float = -18.0
    rise_db: float | None = None
    min_s: float = 0.2
    max_s: float = 1.0


def fir_highpass(audio: Signal, cutoff_hz: float = 70.0) -> Signal:
    """A linear-phase high-pass without delay: 4097 taps at 48 kHz, and as long at other rates."""
    taps = 2 * round(2048 * audio.rate / 48_000) + 1
    kernel = signal.firwin(taps, cutoff_hz, pass_zero=False, fs=audio.rate).astype(np.float32)
    kernel = kernel.reshape(-1, *[1] * (audio.samples.ndim - 1))
    # Reflected ends keep an offset from becoming a step, and so a thump, at each end.
    widths = [(taps // 2, taps // 2)] + [(0, 0)] * (audio.samples.ndim - 1)
    extended = np.pad(audio.samples, widths, mode="reflect")
    return audio.with_samples(signal.oaconvolve(extended, kernel, mode="valid", axes=0))


def find_breaths(audio: Signal, rule: Rule) -> Array:
    """(breaths, 2): start and end in seconds of each breath in mono speech."""
    audio = _at_full_scale(audio)
    level = level_db(audio, _WINDOW_S, _HOP_S)
    pauses = _pauses(level.samples, rule)
    if rule.rise_db is None:
        spans = [first + _between_minima(level.samples[first:last]) for first, last in pauses]
    else:
        band = _band_level_db(audio)
        spans = [
            first + span
            for first, last in pauses
            for span in _humps(band[first:last], rule.rise_db)
        ]
    times = level.start_s + np.reshape(spans, (-1, 2)) / level.rate
    lengths_s = np.round(times[:, 1] - times[:, 0], 6)
    return np.asarray(times[(lengths_s >= rule.min_s) & (lengths_s <= rule.max_s)])


def find_silences(audio: Signal, rule: Rule) -> Array:
    """(silences, 2): in each pause without a breath, the longest stretch at the noise floor.

    They hold the room and the microphone, but no audible breath: the control for speaker identity.
    """
    audio = _at_full_scale(audio)
    level = level_db(audio, _WINDOW_S, _HOP_S)
    pauses = _pauses(level.samples, rule)
    if not len(pauses):
        return np.empty((0, 2))
    band = ndimage.uniform_filter1d(_band_level_db(audio), round(_CLICK_S / _HOP_S))
    floor_db = np.percentile(np.concatenate([band[first:last] for first, last in pauses]), 10)
    quiet = band < floor_db + 3
    audible = replace(rule, rise_db=rule.rise_db or _AUDIBLE_DB)
    breaths = (find_breaths(audio, audible).mean(axis=1) - level.start_s) * level.rate
    spans = []
    for first, last in pauses:
        if np.any((first <= breaths) & (breaths < last)):
            continue
        start, stop = max(runs(quiet[first:last]), key=np.ptp, default=(0, 0))
        if stop - 1 - start >= rule.min_s * level.rate:
            spans.append(first + np.array([start, min(stop - 1, start + rule.max_s * level.rate)]))
    return np.asarray(level.start_s + np.reshape(spans, (-1, 2)) / level.rate)


def find_swells(audio: Signal, length_s: float) -> Array:
    """(swells, 2): `length_s` around each peak of loudness, for breathing without speech."""
    level = level_db(_at_full_scale(audio), length_s, 0.02)
    peaks, _ = signal.find_peaks(level.samples, distance=length_s * level.rate + 1, prominence=3)
    spans = level.times[peaks, None] + np.array([-0.5, 0.5]) * length_s
    return np.asarray(spans[(spans[:, 0] >= audio.start_s) & (spans[:, 1] <= audio.end_s)])


def channel_lags(samples: Array, reference: int, most: int) -> Array:
    """By how many samples, up to `most`, each column of `samples` trails the reference column.

    The cross-spectrum is whitened first, or a voice would match itself a pitch period away.
    """
    size = fft.next_fast_len(len(samples) + 2 * most + 1, real=True)
    spectra = fft.rfft(samples * signal.windows.tukey(len(samples), 0.1)[:, None], size, axis=0)
    cross = spectra * spectra[:, [reference]].conj()
    strength = np.abs(cross)
    correlation = fft.irfft(cross / (strength + strength.mean(axis=0) / 10 + 1e-30), size, axis=0)
    lags = np.array(sorted(range(-most, most + 1), key=abs))  # so that a dead channel gets 0
    return np.asarray(lags[np.abs(correlation[lags]).argmax(axis=0)])


def cut_aligned(
    audio: Signal, start_s: float, end_s: float, reference: int, lag_s: float
) -> Signal:
    """A stretch of (samples, channels), each channel moved by up to `lag_s` to meet the reference.

    The lags come from the speech around it too, which distant microphones hear far better.
    """
    first, last = audio.index(start_s), audio.index(end_s)
    lags = np.zeros(audio.samples.shape[1], int)
    if lag_s and len(lags) > 1:
        context = audio.crop(start_s - 0.5, end_s + 0.5).samples
        lags = channel_lags(context, reference, round(lag_s * audio.rate))
    columns = [padded(audio.samples[:, k], first + lag, last + lag) for k, lag in enumerate(lags)]
    return Signal(np.stack(columns, axis=1), audio.rate, audio.start_s + first / audio.rate)


def _at_full_scale(audio: Signal) -> Signal:
    return audio.with_samples(audio.samples / (np.abs(audio.samples).max(initial=0) or 1))


def _pauses(levels_db: Array, rule: Rule) -> Array:
    """Frames from a fall below one level to the next rise above a higher one."""
    speech_db = speech_level_db(levels_db)
    # In a noisy room the level never falls far: start a pause just above the noise instead.
    start_db = max(speech_db + rule.pause_start_db, np.percentile(levels_db, 2) + 6)
    pauses = []
    for first, last in runs(levels_db < speech_db + rule.pause_end_db):
        below = np.flatnonzero(levels_db[first:last] < start_db)
        if len(below) and (last - first - below[0]) * _HOP_S >= rule.min_s:
            pauses.append((first + below[0], last))
    return np.array(pauses, dtype=int).reshape(-1, 2)


def _between_minima(levels_db: Array) -> Array:
    half = max(len(levels_db) // 2, 1)
    return np.array([levels_db[:half].argmin(), len(levels_db) - half + levels_db[-half:].argmin()])


def _band_level_db(audio: Signal) -> Array:
    size = fft_size(centred_framing(audio.rate, _WINDOW_S, _HOP_S).window)
    bins_hz = fft.rfftfreq(size, 1 / audio.rate)
    band = ((bins_hz >= _BAND_HZ[0]) & (bins_hz <= _BAND_HZ[1])).astype(np.float32)
    return decibels(power_spectrogram(audio, _WINDOW_S, _HOP_S, band[:, None]).samples[:, 0])


def _humps(levels_db: Array, rise_db: float) -> list[Array]:
    """The first and last frame of the widest lasting sound in a pause, if there is one."""
    lasting = ndimage.grey_opening(levels_db, size=round(_CLICK_S / _HOP_S) | 1, mode="nearest")
    peaks, found = signal.find_peaks(lasting, prominence=rise_db)
    spans = []
    for peak, left, right in zip(peaks, found["left_bases"], found["right_bases"], strict=True):
        before, after = lasting[left : peak + 1][::-1], lasting[peak : right + 1]
        reach = [np.argmax(side <= side[-1] + _FOOT * np.ptp(side)) for side in (before, after)]
        spans.append(np.array([peak - reach[0], peak + reach[1]]))
    return sorted(spans, key=np.ptp)[-1:]
