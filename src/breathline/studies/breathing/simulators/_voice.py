"""A source-filter voice for the syllables, inhalations and coughs of a timeline."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from breathline.corpora.synthetic_sounds import cough
from breathline.dsp.signal import Array
from breathline.studies.breathing.simulators._lungs import Speech, Syllable

RATE_HZ = 16000
_VOWELS_HZ = np.array(
    [[730, 1100, 2450], [280, 2250, 3000], [310, 880, 2250], [520, 1820, 2500], [560, 850, 2400]]
)
# A fuller lung gives more pressure below the glottis, and so a louder and higher voice.
_DB_PER_LITRE = 4.0
_SEMITONES_PER_LITRE = 3.0
_COUGH_AS_LOUD_AS_A_VOWEL_L = 0.35


@dataclass(frozen=True)
class Voice:
    pitch_hz: float
    tract: float
    """Scales every resonance."""
    breathiness: float
    inhalation_db: float
    """Level of the sound of an inhalation of one litre a second, against a vowel's."""

    @staticmethod
    def draw(rng: np.random.Generator) -> "Voice":
        is_high = rng.random() < 0.5
        return Voice(
            pitch_hz=rng.uniform(170, 240) if is_high else rng.uniform(90, 140),
            tract=rng.uniform(1.05, 1.2) if is_high else rng.uniform(0.9, 1.05),
            breathiness=rng.uniform(0.01, 0.06),
            inhalation_db=rng.uniform(-30, -20),
        )


def render(speech: Speech, voice: Voice, breath_noise: bool, rng: np.random.Generator) -> Array:
    """Audio at `RATE_HZ` in which an ordinary vowel has an RMS of about 1."""
    audio = np.zeros(round((speech.now_s + 1) * RATE_HZ), dtype=np.float32)

    def add(start_s: float, sound: Array) -> None:
        first = round(start_s * RATE_HZ)
        audio[first : first + len(sound)] += sound

    for syllable in speech.syllables:
        add(syllable.start_s, _syllable(syllable, voice, rng))
    for start_s, end_s, depth_l in speech.inhalations if breath_noise else []:
        count = round((end_s - start_s) * RATE_HZ)
        hiss = _resonate(rng.standard_normal(count), voice.tract * np.array([1500, 2700]), 700)
        gain = 10 ** ((voice.inhalation_db + rng.normal(0, 3)) / 20) * depth_l / (end_s - start_s)
        add(start_s, gain * hiss * np.sin(np.linspace(0, np.pi, count)))
    for start_s, end_s, expelled_l in speech.coughs:
        gain = 10 ** (rng.normal(0, 3) / 20) * expelled_l / _COUGH_AS_LOUD_AS_A_VOWEL_L
        add(start_s, gain * cough(rng, voice.pitch_hz, end_s - start_s))
    return audio


def _syllable(syllable: Syllable, voice: Voice, rng: np.random.Generator) -> Array:
    count = round(syllable.length_s * RATE_HZ)
    onset = round(count * (0.35 if syllable.has_fricative else rng.uniform(0.05, 0.25)))
    semitones = _SEMITONES_PER_LITRE * syllable.volume_l + rng.normal(0, 1.2, 2)
    pitch_hz = voice.pitch_hz * 2 ** (np.linspace(semitones[0], semitones[1], count - onset) / 12)
    sawtooth = np.cumsum(pitch_hz / RATE_HZ) % 1 - 0.5
    source = sawtooth + voice.breathiness * rng.standard_normal(len(sawtooth))
    formants_hz = np.append(rng.choice(_VOWELS_HZ) * rng.uniform(0.92, 1.08, 3), 3600)
    sound = np.zeros(count)
    sound[onset:] = _resonate(source, voice.tract * formants_hz, 130) * _swell(count - onset)
    if syllable.has_fricative:
        hiss = _resonate(rng.standard_normal(onset), np.array([rng.uniform(3000, 6500)]), 1500)
        sound[:onset] = rng.uniform(0.1, 0.3) * hiss * _swell(onset)
    return np.asarray(sound * 10 ** ((syllable.level_db + _DB_PER_LITRE * syllable.volume_l) / 20))


def _resonate(source: Array, centres_hz: Array, width_hz: float) -> Array:
    """The source through a resonance at each centre, scaled to an RMS of 1."""
    poles = np.exp((-np.pi * width_hz + 2j * np.pi * centres_hz) / RATE_HZ)
    sound = lfilter([1.0], np.poly(np.concatenate([poles, poles.conj()])).real, source)
    return np.asarray(sound / np.sqrt(np.mean(sound**2)))


def _swell(count: int) -> Array:
    return np.asarray(np.sqrt(np.abs(np.sin(np.linspace(0, np.pi, count)))))
