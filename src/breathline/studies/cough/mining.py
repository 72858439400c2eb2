"""Hard negatives: the places without a cough in which a detector hears one."""

import numpy as np

from breathline.corpora.synthetic_sounds import RATE, log_uniform
from breathline.dsp import augment
from breathline.dsp.signal import Array, Signal
from breathline.features.extract import extract_whole
from breathline.measures.timeline import middles_s
from breathline.options import Settings
from breathline.seeds import generator
from breathline.studies.cough.detection import Scorer, score_bursts
from breathline.studies.cough.pieces import Material, Piece, faster

_CHANNEL = augment.Options(
    rt60_s=(0.1, 0.6), snr_db=(12, 40), colour_db=8, telephone=0.2, chance=0.5
)
_PASSES = 3  # the first as recorded, the others at another speed and through a channel
_PART_S, _AROUND_S = 60, 1.3
_DOUBTFUL = 0.03
_TRUE = 0.97  # nobody has listened to the speech, and what scores this high in it may be a cough
_MOST, _MOST_OF_A_PART = 2000, 6


def hard_negatives(source: Material, score: Scorer, features: Settings, seed: int) -> list[Piece]:
    """The bursts of speech and backdrops that score highest, each with the seconds around it."""
    found: list[tuple[float, Piece]] = []
    rng, size = generator("mining", seed), _PART_S * RATE

    def bursts_of(samples: Array) -> tuple[Array, Array]:
        bursts = score_bursts(score, extract_whole(Signal(samples, RATE), features))
        return middles_s(bursts), bursts.score.to_numpy()

    backdrops = [samples for group in source.backdrops.values() for samples in group]
    for number, whole in enumerate([*backdrops, *source.other]):
        for first in range(0, len(whole) - RATE, size):
            part = np.array(whole[first : first + size], np.float32)
            times_s, scores = bursts_of(part)
            true_s = times_s[(scores > _TRUE) & (number >= len(backdrops))]
            for turn in range(_PASSES):
                speed, samples = 1.0, part
                if turn:
                    speed = log_uniform(rng, 0.8, 1.25)
                    audio = Signal(faster(part, speed), RATE)
                    samples = augment.augment(audio, _CHANNEL, rng)[0].samples
                    times_s, scores = bursts_of(samples)
                for at in np.argsort(-scores)[:_MOST_OF_A_PART]:
                    at_s = times_s[at]
                    if scores[at] > _DOUBTFUL and np.all(abs(true_s / speed - at_s) > _AROUND_S):
                        piece = Piece(samples).cut(at_s - _AROUND_S, at_s + _AROUND_S)
                        found.append((scores[at], piece))
        found = sorted(found, key=lambda pair: -pair[0])[:_MOST]
    return [piece for _, piece in found]
