"""Scenes cut from recordings as they are, so that coughs and speech keep their own surroundings.

Coughs and decoys are also mixed into them, often faint and far away. So no kind of recording
tells that there is a cough in it, or that there is none.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from breathline.corpora.synthetic_sounds import RATE, log_uniform
from breathline.dsp import augment
from breathline.dsp.gate import gated
from breathline.dsp.signal import Array, Signal
from breathline.studies.cough import scenes
from breathline.studies.cough.pieces import Material, Piece, loud, loudest, mixed, stretch
from breathline.studies.cough.settings import Options

_CHANNEL = augment.Options(
    rt60_s=(0.1, 0.7), direct_db=(-3, 15), snr_db=(8, 45), colour_db=8, telephone=0.08, chance=0.3
)
_FAR = augment.Options(rt60_s=(0.2, 0.8), direct_db=(-8, 6), chance=0.5)
_AUDIBLE = 1.4  # an added sound's loudest moment, against that of what it falls on


def render(material: Material, length_s: float, rng: Generator, options: Options) -> Piece:
    count = round(length_s * RATE)
    make: Callable[[Material, float, Generator], Piece] = _talk
    if material.mined and rng.random() < options.mined:
        make = _mined
    elif material.backdrops and rng.random() < 0.25:
        make = scenes.backdrop
    elif (material.timed_coughs or material.timed_sounds) and rng.random() < options.timed:
        make = _timed
    placed, first = [], round(rng.uniform(-0.5, 0) * RATE)
    while first < count:
        piece = make(material, length_s + 0.5, rng)
        placed.append((piece.with_samples(loud(piece.samples) * log_uniform(rng, 0.5, 1)), first))
        first += max(len(piece.samples) - 160, 160)
    scene = mixed(placed, count)
    if rng.random() < 0.4:
        scene = _with_event(scene, material, rng)
    if options.covered and rng.random() < options.covered:
        scene = _with_event(scene, material, rng, is_covered=True)
    if options.second_voice and rng.random() < options.second_voice:
        voice = _from_afar(_talk(material, length_s, rng).samples, rng)
        scene = mixed([(scene, 0), (Piece(voice * log_uniform(rng, 0.02, 0.3)), 0)], count)
    audio = augment.augment(Signal(scene.samples, RATE), _CHANNEL, rng)[0]
    if rng.random() < 0.08:
        audio = gated(audio, rng.uniform(15, 30), rng.uniform(15, 70))
    return scene.with_samples(audio.samples * np.float32(0.1))


def _mined(material: Material, _: float, rng: Generator) -> Piece:
    """The harder ones more often."""
    piece = material.mined[int(len(material.mined) * rng.random() ** 1.7)]
    piece = piece.cut(rng.uniform(0, 0.6), len(piece.samples) / RATE - rng.uniform(0, 0.5))
    return piece.at_speed(log_uniform(rng, 0.9, 1.12))


def _timed(material: Material, _: float, rng: Generator) -> Piece:
    is_cough = material.timed_coughs and (not material.timed_sounds or rng.random() < 0.35)
    pieces = material.timed_coughs if is_cough else material.timed_sounds
    piece = pieces[rng.integers(len(pieces))]
    piece = piece.cut(rng.uniform(0, 0.6), len(piece.samples) / RATE - rng.uniform(0, 0.6))
    return piece.at_speed(log_uniform(rng, 0.85, 1.22))


def _talk(material: Material, length_s: float, rng: Generator) -> Piece:
    lengths = np.sqrt([len(samples) for samples in material.other])
    talker = material.other[rng.choice(len(lengths), p=lengths / lengths.sum())]
    speed = log_uniform(rng, 0.88, 1.2)
    return Piece(stretch(talker, length_s * speed, rng)).at_speed(speed)


def _with_event(
    scene: Piece, material: Material, rng: Generator, is_covered: bool = False
) -> Piece:
    """With a sound added where no labelled one is: in a quiet place, or under the talk."""
    event = scenes.event(material, rng)
    samples, taken_s = _from_afar(event.samples, rng), np.concatenate(scene.marks)
    places = []
    for first in rng.integers(0, len(scene.samples) - RATE // 2, 3).tolist():
        start_s, end_s = first / RATE, (first + len(samples)) / RATE
        if not ((taken_s[:, 0] < end_s) & (taken_s[:, 1] > start_s)).any():
            places.append((loudest(scene.samples[first : first + len(samples)]), first))
    if not places:
        return scene
    if is_covered:
        under, first = places[0]
        gain = max(under, 0.02) * log_uniform(rng, 0.6, 1.8)
    else:
        under, first = min(places)
        gain = max(log_uniform(rng, 0.06, 2), _AUDIBLE * under)
    return mixed([(scene, 0), (event.with_samples(gain * samples), first)], len(scene.samples))


def _from_afar(samples: Array, rng: Generator) -> Array:
    """Often across a room, or behind a hand."""
    audio = augment.augment(Signal(samples, RATE), _FAR, rng)[0]
    if rng.random() < 0.3:
        edge_hz = log_uniform(rng, 400, 2000)
        audio = augment.equalise(audio, np.array([1, 3]) * edge_hz, -np.r_[0, rng.uniform(5, 20)])
    return loud(audio.samples)
