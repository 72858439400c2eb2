"""Random changes to mono audio: speed, room, noise, microphone colour, telephone band and gain."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal
from breathline.options import Fraction, Literal, NonNegative, Positive, Span, Whole


@dataclass(frozen=True)
class Options:
    """One augmented copy of each recording. A change whose range is null is left out."""

    speed: tuple[Positive, Positive] | None = None
    """Playback speed; the belt and the events are stretched with the audio."""
    rt60_s: tuple[Positive, Positive] | None = None
    """Reverberation time of a synthetic room."""
    direct_db: Span = (0.0, 12.0)
    """Level of the direct sound over the reverberation."""
    snr_db: Span | None = None
    """Power of the whole recording over that of the added noise."""
    noise: Literal["coloured", "white", "uniform"] = "coloured"
    """`coloured` draws a slope between white and brown; `uniform` is white, but not Gaussian."""
    colour_db: NonNegative = 0.0
    """Largest boost or cut of a smooth random equaliser."""
    telephone: Fraction = 0.0
    """Share of the recordings that are limited to 300-3400 Hz."""
    gain_db: Span | None = None
    """Gain; what then exceeds full scale is clipped."""
    chance: Fraction = 1.0
    """Probability that each of speed, room, noise, colour and gain is applied to a recording."""
    seed: Whole = 0
    """Another number gives another copy with the same ranges."""


def augment(audio: Signal, options: Options, rng: np.random.Generator) -> tuple[Signal, float]:
    """The changed audio and its speed: what happened at `t` now happens at `t / speed`."""

    def draw(span: Span | None) -> float | None:
        return rng.uniform(min(span), max(span)) if span and rng.random() < options.chance else None

    if speed := draw(options.speed):
        audio = change_speed(audio, speed)
    if rt60_s := draw(options.rt60_s):
        direct_db = rng.uniform(min(options.direct_db), max(options.direct_db))
        audio = reverberate(audio, rt60_s, direct_db, rng)
    if (snr_db := draw(options.snr_db)) is not None:
        audio = add_noise(audio, snr_db, rng, options.noise)
    if options.colour_db and rng.random() < options.chance:
        gains_db = rng.uniform(-options.colour_db, options.colour_db, 7)
        audio = equalise(audio, np.geomspace(60, 8000, 7), gains_db)
    if rng.random() < options.telephone:
        audio = telephone_band(audio)
    if (gain_db := draw(options.gain_db)) is not None:
        audio = audio.with_samples(np.clip(audio.samples * 10 ** (gain_db / 20), -1, 1))
    return audio.with_samples(audio.samples.astype(np.float32, copy=False)), speed or 1.0


def change_speed(audio: Signal, speed: float) -> Signal:
    return resample(Signal(audio.samples, audio.rate * speed, audio.start_s / speed), audio.rate)


def reverberate(audio: Signal, rt60_s: float, direct_db: float, rng: np.random.Generator) -> Signal:
    """Add a tail of exponentially decaying noise. The direct sound keeps its time."""
    times = np.arange(max(round(rt60_s * audio.rate), 2)) / audio.rate
    response = rng.standard_normal(len(times)) * 10 ** (-3 * times / rt60_s)
    response[0] = 0
    response *= 10 ** (-direct_db / 20) / np.linalg.norm(response)
    response[0] = 1
    response = (response / np.linalg.norm(response)).astype(np.float32)
    size = fft.next_fast_len(len(audio) + len(response), real=True)
    wet = fft.irfft(fft.rfft(audio.samples, size) * fft.rfft(response, size), size)
    return audio.with_samples(wet[: len(audio)])


def coloured_noise(count: int, rate: float, slope: float, rng: np.random.Generator) -> Array:
    """Noise of unit power whose spectrum falls as `1 / f ** slope` above 50 Hz."""
    size = fft.next_fast_len(count, real=True)
    shape = np.maximum(fft.rfftfreq(size, 1 / rate), 50).astype(np.float32) ** (-slope / 2)
    noise = fft.irfft(fft.rfft(rng.standard_normal(size, dtype=np.float32)) * shape, size)[:count]
    return np.asarray(noise / np.sqrt(np.mean(noise**2)))


def add_noise(
    audio: Signal, snr_db: float, rng: np.random.Generator, kind: str = "coloured"
) -> Signal:
    if kind == "uniform":
        noise = rng.uniform(-1, 1, len(audio))
    else:
        slope = rng.uniform(0, 2) if kind == "coloured" else 0.0
        noise = coloured_noise(len(audio), audio.rate, slope, rng)
    gain = np.sqrt(np.mean(audio.samples**2) / np.mean(noise**2)) * 10 ** (-snr_db / 20)
    return audio.with_samples((audio.samples + gain * noise).astype(np.float32))


def equalise(audio: Signal, points_hz: Array, gains_db: Array) -> Signal:
    """Filter without delay, by a gain curve that runs straight between the points."""
    size = fft.next_fast_len(len(audio) + round(0.1 * audio.rate), real=True)
    curve_db = np.interp(fft.rfftfreq(size, 1 / audio.rate), points_hz, gains_db)
    spectrum = fft.rfft(audio.samples, size) * 10 ** (curve_db.astype(np.float32) / 20)
    return audio.with_samples(fft.irfft(spectrum, size)[: len(audio)])


def telephone_band(audio: Signal) -> Signal:
    return equalise(audio, np.array([50, 300, 3400, 4000]), np.array([-50, 0, 0, -70]))
