"""What rooms, microphones and calls do to speech, drawn at random. Every sound keeps its time."""

import numpy as np
from numpy.random import Generator
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from breathline.corpora import synthetic_sounds
from breathline.dsp import augment, calls
from breathline.dsp.codecs import through_gsm, through_mp3
from breathline.dsp.gate import gated, with_gains
from breathline.dsp.pauses import speech_level_db
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import level_db

_ROOM = augment.Options(rt60_s=(0.15, 0.9), direct_db=(-3.0, 15.0), chance=0.35)
_CALLER_ROOM = augment.Options(rt60_s=(0.15, 0.6), direct_db=(3.0, 15.0), chance=0.2)
_GATED_FROM_S = 15.0  # in a shorter clip, nothing tells a gate from a speaker who takes no breath


def _compressed(audio: Signal, rng: Generator) -> Signal:
    """Automatic gain, which lifts breaths and noise towards the speech."""
    levels = level_db(audio)
    held = uniform_filter1d(maximum_filter1d(levels.samples, 10), round(rng.uniform(10, 60)))
    under_db = (speech_level_db(levels.samples) - held).clip(0, 30)
    return with_gains(audio, levels, rng.uniform(0.15, 0.5) * under_db)


def _background(audio: Signal, rng: Generator) -> Signal:
    noise = audio.with_samples(
        augment.coloured_noise(len(audio), audio.rate, rng.uniform(0, 2), rng)
    )
    samples = augment.equalise(noise, np.geomspace(60, 8000, 9), rng.uniform(-7, 7, 9)).samples
    if rng.random() < 0.4:
        drift = synthetic_sounds.wander(rng, len(audio), synthetic_sounds.log_uniform(rng, 0.1, 3))
        samples = samples * np.exp(rng.uniform(0.05, 0.3) * drift)
    if rng.random() < 0.15:
        mains = (audio.times * rng.choice([50, 60])) % 1 - 0.5
        samples = synthetic_sounds.unit(samples) + rng.uniform(0.3, 2) * synthetic_sounds.unit(
            mains
        )
    gain = np.sqrt(np.mean(audio.samples**2)) * 10 ** (-rng.uniform(8, 42) / 20)
    return audio.with_samples(audio.samples + np.float32(gain) * synthetic_sounds.unit(samples))


def through_channel(audio: Signal, rng: Generator) -> Signal:
    if rng.random() < 0.15:  # the speaker moves, or speaks now softly and now loudly
        drift = synthetic_sounds.wander(rng, len(audio), rng.uniform(0.1, 0.4))
        audio = audio.with_samples(audio.samples * np.exp(rng.uniform(0.4, 1.3) * drift))
    audio = augment.augment(audio, _ROOM, rng)[0]
    if rng.random() < 0.55:
        audio = _background(audio, rng)
    audio = augment.equalise(audio, np.geomspace(60, 8000, 8), rng.uniform(-9, 9, 8))
    if rng.random() < 0.15:
        audio = _compressed(audio, rng)
    if rng.random() < 0.15 and audio.duration_s > _GATED_FROM_S:
        audio = gated(audio, rng.uniform(15, 28), rng.uniform(15, 70))
    if rng.random() < 0.25:
        audio = augment.telephone_band(audio)
        if rng.random() < 0.3:
            audio = through_gsm(audio) if rng.random() < 0.5 else through_mp3(audio, 8000, 16)
    elif rng.random() < 0.15:
        edge_hz = rng.uniform(3500, 7000)
        audio = augment.equalise(audio, np.array([edge_hz, edge_hz + 400]), np.array([0, -70]))
    return audio


def through_call(audio: Signal, rng: Generator) -> Signal:
    """A room and its noise, then a gate or a real noise suppressor, and often Opus."""
    audio = augment.augment(audio, _CALLER_ROOM, rng)[0]
    if rng.random() < 0.55:
        audio = _background(audio, rng)
    audio = augment.equalise(audio, np.geomspace(60, 8000, 8), rng.uniform(-7, 7, 8))
    kind = rng.choice(["gate", "spectral", "webrtc", "rnnoise"], p=[0.4, 0.3, 0.23, 0.07])
    if kind == "spectral":
        audio = calls.through_spectral_gate(
            audio, rng.random() < 0.6, min(rng.uniform(0.8, 1.2), 1)
        )
    elif kind == "webrtc":
        audio = calls.through_webrtc(audio, int(rng.integers(2, 5)))
    elif kind == "rnnoise":
        audio = calls.through_rnnoise(audio)
    if kind == "gate" or rng.random() < 0.15:
        audio = gated(audio, rng.uniform(15, 33), rng.uniform(15, 80), int(rng.integers(3, 25)))
    if rng.random() < 0.1:
        audio = augment.telephone_band(audio)
    return calls.through_opus(audio, int(rng.integers(8, 33))) if rng.random() < 0.2 else audio
