"""Where somebody speaks, as against silence, noise, hum, beeps and held notes.

Speech is a run of syllables: short voiced sounds over the noise floor whose pitch keeps moving.
"""

from statistics import median

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from breathline.dsp.noise_floor import noise_floor_db
from breathline.dsp.pitch import track_pitch
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal, runs
from breathline.dsp.spectra import decibels, log_mel, powers

FRAME_HZ = 50
_RATE_HZ = 4000  # the harmonics that show a voice lie below 2 kHz
_PERIODIC, _CLEARLY_PERIODIC = 0.5, 0.68
_HIGHEST_HZ = 400  # above it lie cries, barks and whistles
_OVER_FLOOR_DB = 5.0
_SILENCE_DB = -75.0  # of a band's power: 16-bit dither lies just below
_SYLLABLE_FRAMES = (3, 75)
_STEP_SEMITONES = (0.06, 1.6)  # typical change from frame to frame: less is a tone, more is noise
_REACH_S = 2.5
_FEWEST_SYLLABLES = 3


def _frames(length_s: float) -> int:
    return round(length_s * FRAME_HZ)


def _syllables(voiced: Array, track: Array) -> tuple[Array, Array]:
    """Masks of the frames that are in a syllable, and of each syllable's first frame."""
    steps = np.abs(np.diff(12 * np.log2(track[:, 0]))).tolist()
    pitch_hz, periodicity = track.T.tolist()  # on a few values, lists are far quicker than arrays
    inside, firsts = np.zeros((2, len(voiced)), dtype=bool)
    for first, last in runs(voiced).tolist():
        if (
            _SYLLABLE_FRAMES[0] <= last - first <= _SYLLABLE_FRAMES[1]
            and _STEP_SEMITONES[0] < median(steps[first : last - 1]) < _STEP_SEMITONES[1]
            and max(periodicity[first:last]) > _CLEARLY_PERIODIC
            and median(pitch_hz[first:last]) < _HIGHEST_HZ
        ):
            inside[first:last] = firsts[first] = True
    return inside, firsts


def speech_over_floor_db(audio: Signal) -> Signal:
    """At `FRAME_HZ`: how far speech stands over the noise floor, and 0 where nobody speaks."""
    low = resample(audio, _RATE_HZ)
    bands = log_mel(low, 12, 0.032, 1 / FRAME_HZ)
    floor_db = np.maximum(noise_floor_db(bands), _SILENCE_DB)
    over_db = decibels(powers(bands.samples - floor_db)[:, 1:].mean(axis=1))
    near_db = maximum_filter1d(over_db, _frames(3))
    sounding = over_db > np.maximum(near_db - 28, _OVER_FLOOR_DB)
    track = track_pitch(low, 1 / FRAME_HZ, highest_hz=900, wanted=sounding).samples
    track = np.pad(track, ((0, 1), (0, 0)), "edge")[: len(bands)] if len(track) else np.ones((1, 2))
    voiced = sounding & (track[:, 1] > _PERIODIC)
    inside, firsts = _syllables(voiced, track)

    def around(mask: Array) -> Array:
        size = 2 * _frames(_REACH_S) + 1
        return np.round(uniform_filter1d(mask.astype(float), size, mode="constant") * size)

    inside &= (
        (around(firsts) >= _FEWEST_SYLLABLES)
        & (around(inside) > 0.5 * around(voiced))
        & (around(inside) > 0.22 * around(sounding))
    )
    speaking = sounding & maximum_filter1d(inside, 2 * _frames(0.7) + 1)
    return bands.with_samples(np.where(speaking, over_db, 0).astype(np.float32))
