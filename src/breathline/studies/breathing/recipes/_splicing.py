"""Rebuild the pauses of real speech, so that it is certain which of them hold a breath.

Breaths are put in as often as they are taken out, so a splice itself gives nothing away.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import fft

from breathline.corpora import synthetic_sounds
from breathline.dsp.augment import change_speed, equalise
from breathline.dsp.pauses import speech_level_db
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import level_db
from breathline.studies.breathing.recipes._pauses import FRAME_HZ, Pause

RATE = synthetic_sounds.RATE
_HOP = RATE // FRAME_HZ
_TAIL, _ONSET = 6 * _HOP, 2 * _HOP  # of a pause, these ends belong to the words around it
_FADE = 2 * _HOP
_BLOCK = 1024
_DISTRACTIONS = (
    synthetic_sounds.knock,
    synthetic_sounds.clap,
    synthetic_sounds.bang,
    synthetic_sounds.step,
    synthetic_sounds.tone,
    synthetic_sounds.laugh,
)


@dataclass(frozen=True)
class Gap:
    """A pause of the rebuilt speech, and the breath that can be heard in it."""

    start_s: float
    end_s: float
    breath_s: tuple[float, float] | None
    is_unsure: bool = False
    """It may hold a breath that the labels do not know of."""


@dataclass(frozen=True)
class Stock:
    """What is spliced into a recording. All of it is that recording's own, so nothing leaks."""

    room: Array
    """The amplitude spectrum of its background noise."""
    breaths: list[tuple[Array, float]]
    """Clear breaths, each with its rise over that noise in dB."""
    loud_rms: float

    @staticmethod
    def of(audio: Signal, pauses: Sequence[Pause]) -> "Stock":
        x = audio.samples
        blocks = np.array(
            [
                x[at : at + _BLOCK]
                for pause in pauses
                for at in range(pause.first * _HOP, (pause.last - 1) * _HOP - _BLOCK, _BLOCK)
            ]
        )
        taper = np.hanning(_BLOCK)
        power = np.abs(fft.rfft(blocks * taper)) ** 2 / (taper @ taper)
        middle = power[:, _BLOCK // 16 : _BLOCK // 4].sum(axis=1)
        low, high = np.percentile(middle, [10, 35])
        room = np.sqrt(power[(middle >= low) & (middle <= high) | (middle == middle.min())].mean(0))
        breaths = [
            (x[pause.sound[0] * _HOP : pause.sound[1] * _HOP], pause.rise_db)
            for pause in pauses
            if pause.sound and pause.rise_db > 10 and np.ptp(pause.sound) >= 20
        ]
        return Stock(room, breaths, 10 ** (speech_level_db(level_db(audio).samples) / 20))

    def noise(self, count: int, rng: Generator, gain: Array | float = 1.0) -> Array:
        size = fft.next_fast_len(count, real=True)
        shape = np.interp(fft.rfftfreq(size), fft.rfftfreq(_BLOCK), self.room * gain)
        return np.asarray(fft.irfft(fft.rfft(rng.standard_normal(size)) * shape, size)[:count])


def _synthetic_breath(stock: Stock, count: int, level_db: float, rng: Generator) -> Array:
    """Noise through random resonances, at `level_db` against speech or else just audible."""
    hz = fft.rfftfreq(_BLOCK, 1 / RATE)
    peaks_hz = rng.uniform([400, 1200, 2200, 3200, 4500], [1000, 2100, 3100, 4400, 7000])
    gains_db = rng.normal([-8, 0, -3, -6, -11], [7, 3, 4, 5, 7])
    widths_hz = peaks_hz * rng.uniform(0.04, 0.25, 5)
    power = (1 / (1 + ((hz[:, None] - peaks_hz) / widths_hz) ** 2)) @ 10 ** (gains_db / 10)
    power *= np.minimum(hz / rng.uniform(200, 900), 1) ** 4
    band = (hz > 1000) & (hz < 4500)
    audible = 6 * np.exp(np.mean(np.log((stock.room[band] ** 2 + 1e-14) / power[band])))
    power *= max(stock.loud_rms**2 * 10 ** (max(level_db, -50) / 10) / power.mean(), audible)
    air = stock.noise(count, rng, np.sqrt(power) / (stock.room + 1e-12))
    return np.asarray(air * np.exp(0.15 * synthetic_sounds.wander(rng, count, 12)))


def _breath(stock: Stock, count: int, level_db: float, rng: Generator) -> Array:
    if stock.breaths and rng.random() < 0.5:
        sound, rise_db = stock.breaths[rng.integers(len(stock.breaths))]
        played = change_speed(Signal(sound, RATE), rng.uniform(0.85, 1.15))
        sound = equalise(played, np.geomspace(300, 8000, 5), rng.uniform(-4, 4, 5)).samples[:count]
        gain = 10 ** (rng.uniform(max(8 - rise_db, -8), 6) / 20)
        return np.asarray(gain * sound * synthetic_sounds.swell(len(sound), 0.1, 0.1))
    count = min(count, round(synthetic_sounds.log_uniform(rng, 0.22, 0.9) * RATE))
    shape = synthetic_sounds.swell(count, rng.uniform(0.15, 0.6), rng.uniform(0.1, 0.35))
    return np.asarray(_synthetic_breath(stock, count, level_db, rng) * shape)


def _distraction(stock: Stock, rng: Generator) -> Array:
    """Something other than a breath: a click of the lips, a noise in the room, or a cough."""
    if rng.random() < 0.6:
        count = round(rng.uniform(0.005, 0.05) * RATE)
        click = _synthetic_breath(stock, count, rng.uniform(-45, -15), rng)
        return np.asarray(click * np.exp(-np.linspace(0, 4, count)))
    if rng.random() < 0.3:
        return synthetic_sounds.coughing(rng)[0] * stock.loud_rms * 10 ** (rng.uniform(-10, 6) / 20)
    sound = synthetic_sounds.unit(_DISTRACTIONS[rng.integers(len(_DISTRACTIONS))](rng))
    return np.asarray(sound * stock.loud_rms * 10 ** (rng.uniform(-45, -8) / 20))


def _new_pause(
    stock: Stock, count: int, has_breath: bool, level_db: float, rng: Generator
) -> tuple[Array, tuple[int, int] | None]:
    """Room noise of about `count` samples, and where in it the breath lies."""
    count = round(count * rng.uniform(0.75, 1.3))
    if rng.random() < 0.04:  # the other side of a conversation has its turn
        count += round(rng.uniform(1, 4) * RATE)
    other = _distraction(stock, rng) if rng.random() < 0.3 else np.empty(0)
    count = max(count, round(0.22 * RATE) if has_breath else 3 * _FADE)
    samples = stock.noise(count + len(other), rng)
    samples[: len(other)] += other
    if not has_breath:
        return samples, None
    breath = _breath(stock, count, level_db + rng.normal(0, 4), rng)
    last = len(samples) - min(round(rng.exponential(0.08) * RATE), count - len(breath))
    samples[last - len(breath) : last] += breath
    return samples, (last - len(breath), last)


def turned_down(
    audio: Signal, pauses: Sequence[Pause], stock: Stock, is_removed: bool, rng: Generator
) -> Signal:
    """With its breaths gone, or only a few dB over the room's noise, which keeps its level."""
    samples, usual_db = audio.samples.copy(), rng.uniform(2, 8)
    for pause in pauses:
        rise_db = 0 if is_removed else max(usual_db + rng.normal(0, 1.5), 1.5)
        first, last = (pause.first + 2) * _HOP, min((pause.last - 1) * _HOP, len(samples))
        if pause.sound and pause.rise_db > rise_db and last - first > 6 * _HOP:
            gain = np.sqrt((10 ** (rise_db / 10) - 1) / (10 ** (pause.rise_db / 10) - 1))
            edges = [first, first + 4 * _HOP, last - 2 * _HOP, last]
            gains = max(gain, 1e-3) ** np.interp(np.arange(first, last), edges, [0, 1, 1, 0])
            room = stock.noise(last - first, rng)
            samples[first:last] = gains * samples[first:last] + np.sqrt(1 - gains**2) * room
    return audio.with_samples(samples)


def splice(
    audio: Signal,
    pauses: Sequence[Pause],
    stock: Stock,
    share: float,
    rng: Generator,
    keep_unsure: bool = False,
) -> tuple[Signal, list[Gap]]:
    """Rebuild a `share` of the pauses and, unless told to keep them, all the unsure ones."""
    x, level_db = audio.samples, rng.uniform(-48, -16)
    pieces, gaps = [], []
    taken = shift = 0  # samples of `x` used so far, and how much later they now come
    for pause in pauses:
        first, last = pause.first * _HOP, min(pause.last * _HOP, len(x))
        start = first + shift
        breath, is_unsure = None, pause.is_unsure
        has_room = last - first >= _TAIL + _ONSET + 2 * _FADE
        if has_room and ((is_unsure and not keep_unsure) or rng.random() < share):
            is_unsure = False
            cut, resume = first + _TAIL, last - _ONSET
            chance = float(np.interp((last - first) / RATE, [0.2, 0.6], [0.3, 0.6]))
            has_breath = rng.random() < chance
            new, span = _new_pause(stock, resume - cut, has_breath, level_db, rng)
            angle = np.linspace(0, np.pi / 2, _FADE)
            new[:_FADE] = new[:_FADE] * np.sin(angle) + x[cut : cut + _FADE] * np.cos(angle)
            new[-_FADE:] = new[-_FADE:] * np.cos(angle) + x[resume - _FADE : resume] * np.sin(angle)
            pieces += [x[taken:cut], new.astype(np.float32)]
            if span:
                breath = (cut + shift + span[0]) / RATE, (cut + shift + span[1]) / RATE
            taken, shift = resume, shift + len(new) - (resume - cut)
        elif pause.sound:
            breath = (pause.sound[0] * _HOP + shift) / RATE, (pause.sound[1] * _HOP + shift) / RATE
        gaps.append(Gap(start / RATE, (last + shift) / RATE, breath, is_unsure))
    return Signal(np.concatenate([*pieces, x[taken:]]), RATE), gaps
