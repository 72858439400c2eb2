"""Synthetic sounds that a cough detector could mistake for a cough, and a synthetic cough.

Each function draws one sound at `RATE`, at an arbitrary level. The ranges are wide on purpose: the
aim is to surround the real sounds, not to sound like any one of them.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import fft

from breathline.dsp.signal import Array

RATE = 16_000


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def wander(rng: Generator, count: int, rate_hz: float) -> Array:
    """A random curve of about unit spread that turns `rate_hz` times a second."""
    points = rng.standard_normal(int(count / RATE * rate_hz) + 2)
    return np.interp(np.arange(count) * (rate_hz / RATE), np.arange(len(points)), points)


def swell(count: int, rise: float, fall: float) -> Array:
    """An envelope that rises and falls over the given shares of its length."""
    x = np.linspace(0, 1, count, dtype=np.float32)
    return np.asarray(np.sin(np.pi / 2 * np.minimum(np.minimum(x / rise, (1 - x) / fall), 1)) ** 2)


def unit(samples: Array) -> Array:
    return np.asarray(samples / (np.sqrt(np.mean(samples**2)) + 1e-9), dtype=np.float32)


def series(sounds: list[Array], starts_s: Array) -> Array:
    """The sum of sounds that start at the given times."""
    firsts = np.round(np.asarray(starts_s) * RATE).astype(int)
    out = np.zeros(max(f + len(s) for f, s in zip(firsts, sounds, strict=True)), np.float32)
    for first, sound in zip(firsts, sounds, strict=True):
        out[first : first + len(sound)] += sound
    return out


def _times(duration_s: float) -> Array:
    return np.arange(max(round(duration_s * RATE), 16), dtype=np.float32) / RATE


def _noise(rng: Generator, count: int) -> Array:
    return rng.standard_normal(count, dtype=np.float32)


def _resonate(samples: Array, peaks_hz: Array, widths_hz: Array, gains_db: Array) -> Array:
    """Pass through parallel resonators, with skirts as steep as those of a real vocal tract."""
    size = fft.next_fast_len(len(samples) + 320, real=True)
    grid = np.linspace(1, RATE / 2, 400)[:, None]
    response = widths_hz * peaks_hz / np.hypot(peaks_hz**2 - grid**2, widths_hz * grid)
    curve = np.sqrt(response**3 @ 10 ** (gains_db / 10)) * np.minimum(grid[:, 0] / 80, 1)
    gain = np.interp(fft.rfftfreq(size, 1 / RATE), grid[:, 0], curve).astype(np.float32)
    return unit(fft.irfft(fft.rfft(samples, size) * gain, size)[: len(samples)])


def _tract(rng: Generator, scale: float = 1.0) -> tuple[Array, Array, Array]:
    """Formants of an open vowel: frequencies, bandwidths and gains."""
    peaks = rng.uniform([350, 950, 2200, 3200, 4300], [950, 2000, 3000, 4000, 5800]) * scale
    gains = rng.normal(0, 5, 5) - np.arange(5) * rng.uniform(1, 9)
    return peaks, rng.uniform(60, 220, 5) * np.array([1, 1.2, 1.7, 2.2, 3]), gains


def _body(rng: Generator, low_hz: float, high_hz: float) -> tuple[Array, Array, Array]:
    """Resonances of some object."""
    count = rng.integers(2, 8)
    peaks = np.sort(low_hz * (high_hz / low_hz) ** rng.random(count))
    gains = rng.normal(0, 4, count) - np.log2(peaks / peaks[0]) * rng.uniform(-1, 8)
    return peaks, peaks * log_uniform(rng, 0.05, 0.9) * rng.uniform(0.5, 1.5, count), gains


def _glottis(rng: Generator, pitch_hz: Array, rough: float) -> Array:
    """Glottal pulses of unit power. `rough` sets jitter and shimmer, from 0 to 1."""
    count = len(pitch_hz)
    cycles = np.cumsum(pitch_hz * (1 + 0.12 * rough * wander(rng, count, 250))) / RATE
    saw = (cycles % 1).astype(np.float32)
    pulses = np.diff(saw, prepend=saw[0]) + log_uniform(rng, 0.03, 1) * (saw - 0.5)
    doubling = 1 + rough * rng.random() * np.cos(np.pi * cycles)
    return unit(pulses * doubling * (1 + 0.4 * rough * wander(rng, count, 120)))


def _strike(rng: Generator, body: tuple[Array, Array, Array], decay_s: float) -> Array:
    """One impact, whose high frequencies die first."""
    t = _times(min(7 * decay_s + 0.02, 0.8))
    ring = _resonate(_noise(rng, len(t)), *body) * np.exp(-t / decay_s)
    click = _noise(rng, len(t)) * np.exp(-t / (decay_s * rng.uniform(0.1, 0.6)))
    return np.asarray(ring + log_uniform(rng, 0.01, 0.7) * click)


def _beats(rng: Generator, make: Callable[[], Array], count: int, step_s: float) -> Array:
    starts = np.cumsum(step_s * rng.uniform(0.8, 1.2, count))
    return series([make() * log_uniform(rng, 0.5, 1) for _ in starts], starts - starts[0])


def knock(rng: Generator) -> Array:
    body = _body(rng, rng.uniform(70, 300), log_uniform(rng, 500, 4000))
    decay_s = log_uniform(rng, 0.008, 0.07)
    count, step_s = int(rng.integers(1, 7)), log_uniform(rng, 0.12, 0.45)
    return _beats(rng, lambda: _strike(rng, body, decay_s), count, step_s)


def clap(rng: Generator) -> Array:
    body, decay_s = _body(rng, 600, 5000), log_uniform(rng, 0.004, 0.04)
    step_s = log_uniform(rng, 0.02, 0.6)  # from applause to one pair of hands
    count = int(rng.uniform(1, 2 + 1.6 / step_s))
    return _beats(rng, lambda: _strike(rng, body, decay_s), count, step_s)


def step(rng: Generator) -> Array:
    """Heel, toe and the crunch of the ground."""
    body, grit = _body(rng, 60, 2500), _body(rng, 400, 7000)
    decay_s, crunch = log_uniform(rng, 0.008, 0.05), log_uniform(rng, 0.02, 1.5)

    def one() -> Array:
        count = len(_times(rng.uniform(0.1, 0.4)))
        grains = _noise(rng, count) * np.exp(rng.uniform(0.6, 1.6) * wander(rng, count, 200))
        ground = crunch * _resonate(grains, *grit) * swell(count, rng.uniform(0.05, 0.5), 0.5)
        toe = _strike(rng, body, decay_s) * rng.random()
        parts = [_strike(rng, body, decay_s), toe, ground]
        return series(parts, np.array([0, rng.uniform(0.03, 0.15), 0]))

    return _beats(rng, one, int(rng.integers(1, 5)), rng.uniform(0.3, 0.7))


def bang(rng: Generator) -> Array:
    """A door, a drum or a dropped thing: one long decay, with some rattle."""
    body = _body(rng, log_uniform(rng, 50, 1000), 7000)
    sound = _strike(rng, body, log_uniform(rng, 0.03, 0.25))
    return np.asarray(sound * np.exp(rng.uniform(0, 0.6) * wander(rng, len(sound), 60)))


def scrub(rng: Generator) -> Array:
    """Strokes of a brush, a saw or paper."""
    body, step_s = _body(rng, log_uniform(rng, 300, 2500), 7500), log_uniform(rng, 0.1, 0.5)

    def one() -> Array:
        count = len(_times(step_s * rng.uniform(0.7, 1.3)))
        grains = _noise(rng, count) * np.exp(rng.uniform(0, 0.8) * wander(rng, count, 150))
        return _resonate(grains, *body) * swell(count, rng.uniform(0.2, 0.6), 0.4)

    return _beats(rng, one, int(rng.uniform(1, 2 + 1.8 / step_s)), step_s)


def breath(rng: Generator) -> Array:
    """Panting, gasps and sighs: turbulence without an explosive start."""
    tracts, step_s = [_tract(rng, rng.uniform(0.9, 1.4)) for _ in "io"], log_uniform(rng, 0.2, 1.2)
    voicing = log_uniform(rng, 0.02, 0.6) * (rng.random() < 0.4)
    pitch_hz, other = log_uniform(rng, 100, 400), log_uniform(rng, 0.1, 1)
    parts = []
    for turn in range(int(rng.uniform(1, 2 + 2 / step_s))):
        count = len(_times(step_s * rng.uniform(0.6, 1)))
        voice = _glottis(rng, pitch_hz * np.linspace(1.1, 0.9, count), 0.3)
        air = _resonate(_noise(rng, count) + voicing * voice, *tracts[turn % 2])
        parts.append(air * swell(count, rng.uniform(0.25, 0.7), 0.4) * other ** (turn % 2))
    return series(parts, np.arange(len(parts)) * step_s)


def snore(rng: Generator) -> Array:
    count = len(_times(rng.uniform(0.4, 1.8)))
    flutter = np.cumsum(log_uniform(rng, 18, 110) * (1 + 0.12 * wander(rng, count, 12))) / RATE
    flaps = np.exp(-(flutter % 1) * rng.uniform(2, 12))
    source = flaps * (_noise(rng, count) * log_uniform(rng, 0.1, 2) + 1)
    shape = _tract(rng) if rng.random() < 0.5 else _body(rng, 80, 4000)
    return _resonate(source, *shape) * swell(count, rng.uniform(0.2, 0.7), rng.uniform(0.1, 0.4))


def syllable(rng: Generator, count: int) -> Array:
    """The envelope of one call of laughter: a quick rise, then a decay."""
    decay = np.exp(-rng.uniform(0, 3) * np.linspace(0, 1, count, dtype=np.float32))
    return np.asarray(decay * swell(count, log_uniform(rng, 0.05, 0.5), rng.uniform(0.2, 0.6)))


def laughter(rng: Generator, call: Callable[[int, int], Array], air: Array) -> Array:
    """Calls, four to seven a second, over one outflow of `air`, with a gasp at either end or not.

    `call(index, count)` gives the samples of one call.
    """
    calls, step_s = int(rng.integers(2, 10)), rng.uniform(0.13, 0.28)
    duty, fade, loose = rng.uniform(0.35, 0.95), rng.uniform(0.72, 1.05), rng.uniform(0.05, 0.3)
    steps_s = step_s * np.exp(loose * rng.uniform(-1, 1, calls)) * np.linspace(0.93, 1.12, calls)
    lead_s = rng.uniform(0.05, 0.4) * (rng.random() < 0.6)
    starts_s = lead_s + np.cumsum(steps_s) - steps_s
    parts = []
    for index, length_s in enumerate(steps_s * duty):
        count = len(_times(length_s * (1.8 if rng.random() < 0.1 else 1)))
        gain = fade**index * np.exp(2 * loose * rng.standard_normal())
        parts.append(unit(call(index, count)) * syllable(rng, count) * gain)
    count = len(_times(lead_s + steps_s.sum()))
    flow = np.resize(unit(air), count) * np.exp(0.6 * wander(rng, count, 12))
    flow *= swell(count, log_uniform(rng, 0.02, 0.3), rng.uniform(0.3, 0.9))
    sound = series([*parts, flow * log_uniform(rng, 0.01, 0.3)], np.append(starts_s, 0))
    if rng.random() < 0.6:
        return sound
    count = len(_times(rng.uniform(0.15, 0.5)))
    pitch_hz = log_uniform(rng, 250, 900) * (1 + 0.15 * wander(rng, count, 10))
    squeak = _noise(rng, count) + 2 * rng.random() * _glottis(rng, pitch_hz, rng.random())
    gasp = _resonate(squeak, *_tract(rng, 1.2)) * swell(count, rng.uniform(0.1, 0.6), 0.3)
    return np.concatenate([sound, gasp * log_uniform(rng, 0.05, 0.6)][:: rng.choice([1, 1, -1])])


def laugh(rng: Generator) -> Array:
    pitch_hz, (peaks, widths, gains) = log_uniform(rng, 120, 600), _tract(rng, rng.uniform(1, 1.2))
    air, rough = log_uniform(rng, 0.05, 1.5), rng.uniform(0.03, 0.8)
    sink, arch = rng.uniform(0.92, 1.03), rng.uniform(0, 0.3)

    def call(index: int, count: int) -> Array:
        x = np.linspace(0, 1, count)
        contour = 1 + arch * np.sin(np.pi * x) - rng.uniform(-0.1, 0.3) * x
        voice = _glottis(rng, pitch_hz * sink**index * rng.uniform(0.85, 1.15) * contour, rough)
        source = voice + air * log_uniform(rng, 0.5, 2) * _noise(rng, count)
        mouth = peaks * rng.uniform(0.92, 1.08, 5), widths, gains + rng.normal(0, 3, 5)
        return _resonate(source, *mouth)

    return laughter(rng, call, _resonate(_noise(rng, RATE), peaks, 1.5 * widths, gains))


def _call(
    rng: Generator, length_s: float, pitch_hz: float, rough: float, tract: tuple[Array, ...]
) -> Array:
    """A cry whose pitch and first formants rise and fall as the mouth opens and closes."""
    count = len(_times(length_s))
    opening = np.sin(np.pi * np.linspace(0, 1, count) ** rng.uniform(0.5, 1.1))
    contour = 1 - rng.uniform(0.1, 0.5) * (1 - opening) + 0.03 * wander(rng, count, 14)
    source = _glottis(rng, pitch_hz * contour, rough) + rough * _noise(rng, count) * rng.random()
    closed = _resonate(source, tract[0] * rng.uniform(0.55, 0.9), tract[1], tract[2] - 4 * _STEPS)
    sound = opening * _resonate(source, *tract) + 0.6 * (1 - opening) * closed
    return np.asarray(sound * swell(count, rng.uniform(0.05, 0.35), rng.uniform(0.2, 0.7)))


_STEPS = np.arange(5)


def bark(rng: Generator) -> Array:
    length_s, pitch_hz = log_uniform(rng, 0.1, 0.35), log_uniform(rng, 180, 1000)
    peaks, widths, gains = _tract(rng, rng.uniform(0.7, 1.3))
    tract, rough = (peaks, widths, gains - rng.uniform(0, 6) * _STEPS), rng.uniform(0.1, 1)
    count, step_s = int(rng.integers(1, 5)), length_s + log_uniform(rng, 0.08, 0.5)
    return _beats(rng, lambda: _call(rng, length_s, pitch_hz, rough, tract), count, step_s)


def cry(rng: Generator) -> Array:
    length_s, pitch_hz = log_uniform(rng, 0.2, 1.3), log_uniform(rng, 250, 800)
    tract, rough = _tract(rng, rng.uniform(1.1, 1.6)), log_uniform(rng, 0.03, 0.9)
    count = int(rng.uniform(1, 2 + 1 / length_s))
    return _beats(rng, lambda: _call(rng, length_s, pitch_hz, rough, tract), count, length_s * 1.3)


def sneeze(rng: Generator) -> Array:
    """A voiced intake, a closure, then a long hiss that ends in a vowel."""
    pitch_hz, tract = log_uniform(rng, 200, 600), _tract(rng)
    intake = unit(_call(rng, rng.uniform(0.12, 0.5), pitch_hz, 0.5, tract))
    count = len(_times(rng.uniform(0.15, 0.45)))
    peaks = rng.uniform([2200, 3200, 4500], [3200, 4500, 7000])
    hiss = _resonate(_noise(rng, count), peaks, peaks * 0.2, rng.normal(0, 4, 3))
    vowel = unit(_call(rng, rng.uniform(0.15, 0.45), pitch_hz, rng.uniform(0.1, 0.7), _tract(rng)))
    release_s = len(intake) / RATE + rng.uniform(0.03, 0.25)
    parts = [
        intake * log_uniform(rng, 0.02, 1),
        hiss * swell(count, rng.uniform(0.1, 0.4), 0.5),
        vowel * log_uniform(rng, 0.1, 2),
    ]
    return series(parts, np.array([0, release_s, release_s + count / RATE * rng.uniform(0.4, 0.8)]))


def gurgle(rng: Generator) -> Array:
    """Bubbles, drops and sips: short rising chirps."""
    centre_hz, step_s = log_uniform(rng, 200, 2500), log_uniform(rng, 0.015, 0.4)

    def one() -> Array:
        t = _times(log_uniform(rng, 0.02, 0.12))
        pitch_hz = centre_hz * log_uniform(rng, 0.5, 2) * (1 + rng.uniform(-0.2, 0.8) * t / t[-1])
        tone = np.sin(2 * np.pi * np.cumsum(pitch_hz) / RATE) + 0.1 * _noise(rng, len(t))
        return np.asarray(tone * np.exp(-5 * t / t[-1]))

    return _beats(rng, one, int(rng.uniform(1, 3 + 0.8 / step_s)), step_s)


def tone(rng: Generator) -> Array:
    """Beeps, bells, cups and plucked notes."""
    t = _times(log_uniform(rng, 0.08, 0.8))
    ratios = np.arange(1, 7) if rng.random() < 0.5 else np.cumsum(rng.uniform(0.3, 1.8, 6))
    partials_hz = np.minimum(log_uniform(rng, 100, 2000) * ratios, 7800).astype(np.float32)
    sound = np.sin(2 * np.pi * t[:, None] * partials_hz) @ rng.random(6) ** 3
    sound = sound * np.exp(-rng.uniform(0, 6) * t / t[-1]) * swell(len(t), 0.01, 0.05)
    return _beats(rng, lambda: sound, int(rng.integers(1, 4)), t[-1] * rng.uniform(1, 2))


def music(rng: Generator) -> Array:
    """Overlapping notes of one timbre, plucked or bowed, sometimes over a drum."""
    root_hz, step_s = log_uniform(rng, 55, 600), log_uniform(rng, 0.1, 0.6)
    body, rise, damping = _body(rng, 150, 5000), log_uniform(rng, 0.01, 0.4), rng.uniform(0, 6)
    t, voices = _times(step_s * rng.uniform(1, 3)), int(rng.integers(1, 5))
    envelope = swell(len(t), rise, 0.1) * np.exp(-damping * t / t[-1])

    def chord() -> Array:
        pitches_hz = (root_hz * 2 ** (rng.integers(0, 19, (voices, 1)) / 12)).astype(np.float32)
        return np.asarray(((pitches_hz * t) % 1 - 0.5).sum(axis=0) * envelope)

    tune = _resonate(_beats(rng, chord, int(rng.uniform(1, 2 + 1.2 / step_s)), step_s), *body)
    drum = unit((bang if rng.random() < 0.5 else clap)(rng)) * rng.uniform(0, 1.5)
    return series([tune, drum], np.zeros(2)) if rng.random() < 0.4 else tune


def roar(rng: Generator) -> Array:
    """Engines, water, wind and growls: noise whose colour and level drift."""
    count = len(_times(rng.uniform(0.6, 2)))
    layers = [
        _resonate(_noise(rng, count), *_body(rng, log_uniform(rng, 60, 1000), 6000))
        * np.exp(rng.uniform(0.2, 1) * wander(rng, count, log_uniform(rng, 2, 40)))
        for _ in range(2)
    ]
    return np.asarray(sum(layers) * swell(count, log_uniform(rng, 0.02, 0.5), 0.3))


def cough(rng: Generator, pitch_hz: float, length_s: float) -> Array:
    """One cough in its three phases: the explosion, steady turbulence and a voiced end."""
    t = _times(length_s)
    x = t / t[-1]
    peaks, widths, gains = _tract(rng)
    envelope = np.exp(-t / rng.uniform(0.03, 0.06)) + rng.uniform(0.25, 0.45) * (1 - x)
    air = _resonate(_noise(rng, len(t)), peaks, 3 * widths, gains) * envelope
    voice = _resonate(_glottis(rng, pitch_hz * (2.1 - 0.8 * x), 0.6), peaks, widths, gains)
    ending = rng.uniform(0, 0.3) * voice * np.exp(-(((x - 0.75) / 0.12) ** 2))
    return unit((air + ending) * swell(len(t), 0.02, 0.15))


def coughing(rng: Generator) -> tuple[Array, Array]:
    """One to three coughs in a row, and their (coughs, 2) spans in seconds."""
    pitch_hz, lengths_s = log_uniform(rng, 100, 240), rng.uniform(0.24, 0.4, rng.integers(1, 4))
    starts_s = np.cumsum(lengths_s + rng.uniform(0.03, 0.15)) - lengths_s
    coughs = [cough(rng, pitch_hz, length_s) for length_s in lengths_s]
    return series(coughs, starts_s), np.c_[starts_s, starts_s + lengths_s]


OTHER_SOUNDS: dict[str, Callable[[Generator], Array]] = {
    make.__name__: make
    for make in (
        knock, clap, step, bang, scrub, breath, snore, laugh, bark, cry, sneeze, gurgle, tone,
        music, roar,
    )
}  # fmt: skip
"""Every sound here but the cough, by name."""
