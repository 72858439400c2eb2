"""Vowels held until the air runs out, by people whose spirometry is known.

Sex, age and height give a predicted FVC, which build and disease then move. A take lasts as long
as the usable air does at the speaker's airflow. As the lungs empty, pressure, level and pitch fall
and the glottis closes more firmly. A 1 s chunk thus tells of FVC only by the way: through the
pitch and formants of sex and height, and the roughness of age and disease.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import lfilter

from breathline.dsp.augment import coloured_noise
from breathline.dsp.signal import Array
from breathline.io.atomic import atomic
from breathline.options import Count, Fraction, Literal, Whole
from breathline.seeds import generator

_RATE = 16000
_CONTROL_RATE = 200
# Typical of a man of 176 cm.
_FORMANTS_HZ = {
    "a": (730, 1090, 2440, 3400, 4400),
    "i": (270, 2290, 3010, 3600, 4500),
    "u": (300, 870, 2240, 3300, 4400),
    "ei": (480, 2000, 2600, 3500, 4500),
    "ou": (500, 900, 2400, 3350, 4400),
}
_BANDWIDTHS_HZ = (80, 100, 140, 200, 280)


@dataclass(frozen=True)
class Options:
    speakers: Count = 80
    """People in the corpus."""
    vowels: tuple[Literal["a", "i", "u", "ei", "ou"], ...] = ("a", "i")
    """The vowels that each of them holds."""
    takes: Count = 1
    """Recordings of each vowel by each speaker."""
    patients: Fraction = 0.6
    """Share of the speakers who have an obstructive disease."""
    seed: Whole = 0
    """Another seed gives other people."""


@dataclass(frozen=True)
class Person:
    sex: str
    age: int
    height_cm: int
    severity: float
    fvc_l: float
    fev1_l: float
    airflow_l_per_s: float
    pitch_hz: float
    formant_scales: tuple[float, ...]
    open_quotient: float
    roughness: float


def write(options: Options, folder: Path) -> list[dict[str, str]]:
    rows = []
    for number in range(1, options.speakers + 1):
        speaker = f"v{number:03}"
        person = draw_person(generator("vowels", options.seed, speaker), options.patients)
        for vowel in dict.fromkeys(options.vowels):
            for take in range(1, options.takes + 1):
                name = f"{speaker}_{vowel}_{take}"
                samples, _ = record(person, vowel, generator("vowels", options.seed, name))
                with atomic(folder / "audio" / f"{name}.wav") as partial:
                    soundfile.write(partial, samples, _RATE, subtype="PCM_16")
                rows.append(
                    {"recording": name, "speaker": speaker, "audio": f"audio/{name}.wav"}
                    | {"vowel": vowel, **manifest_labels(person)}
                )
    return rows


def manifest_labels(person: Person) -> dict[str, str]:
    return {
        "fvc": f"{person.fvc_l:.2f}",
        "fev1": f"{person.fev1_l:.2f}",
        "age": str(person.age),
        "sex": person.sex,
        "height": str(person.height_cm),
        "group": "patient" if person.severity else "control",
    }


def draw_person(rng: np.random.Generator, patients: float) -> Person:
    male = rng.random() < 0.5
    age = int(rng.integers(20, 76))
    height_cm = round(np.clip(rng.standard_normal(), -2.5, 2.5) * 7 + (174 if male else 161))
    severity = rng.beta(2, 3) if rng.random() < patients else 0.0
    # The reference equations of the European Community for Steel and Coal, 1993.
    slope, offset_l = (0.0576, 4.34) if male else (0.0443, 2.89)
    predicted_l = slope * height_cm - 0.026 * age - offset_l
    fvc_l = predicted_l * rng.lognormal(0, 0.11) * (1 - 0.5 * severity)
    ratio = np.clip(rng.normal(0.87 - 0.3 * severity, 0.05), 0.3, 0.98)
    breathiness = rng.standard_normal()
    tract = (1.0 if male else 1.12) * (176 / height_cm) ** 0.5 * rng.lognormal(0, 0.025)
    return Person(
        sex="M" if male else "F",
        age=age,
        height_cm=height_cm,
        severity=severity,
        fvc_l=fvc_l,
        fev1_l=fvc_l * ratio,
        airflow_l_per_s=(0.31 if male else 0.26) * np.exp(0.12 * breathiness + rng.normal(0, 0.15)),
        pitch_hz=(118 if male else 215 - 0.5 * (age - 20)) * rng.lognormal(0, 0.11),
        formant_scales=tuple(tract * rng.lognormal(0, 0.03, len(_BANDWIDTHS_HZ))),
        open_quotient=float(np.clip((0.55 if male else 0.65) + 0.05 * breathiness, 0.4, 0.8)),
        roughness=np.exp(0.012 * (age - 45) + 0.9 * severity + rng.normal(0, 0.25)),
    )


def record(
    person: Person, vowel: str, rng: np.random.Generator
) -> tuple[Array, tuple[float, float]]:
    """One take at 16 kHz (room noise, a breath in, the vowel), and the vowel's start and end."""
    spent = rng.uniform(0.65, 0.85) * (1 - 0.15 * person.severity)
    duration_s = spent * person.fvc_l / (person.airflow_l_per_s * rng.lognormal(0, 0.06))
    voice = _glottal_source(person, spent, round(duration_s * _RATE), rng)
    formants_hz = np.multiply(_FORMANTS_HZ[vowel], person.formant_scales)
    voice = _vocal_tract(voice, formants_hz * rng.lognormal(0, 0.015, len(formants_hz)))

    breath = _vocal_tract(rng.standard_normal(round(rng.uniform(0.4, 0.7) * _RATE)), formants_hz)
    breath *= np.hanning(len(breath)) * 10 ** (rng.uniform(-28, -16) / 20)
    lead, hold, tail = (np.zeros(round(s * _RATE)) for s in rng.uniform(0.1, 0.4, 3))
    take = np.concatenate([lead, breath, hold, voice, tail])
    take += coloured_noise(len(take), _RATE, 1.0, rng) * 10 ** (-rng.uniform(25, 45) / 20)
    take *= 10 ** (rng.uniform(-18, -3) / 20) / np.abs(take).max()
    start_s = (len(lead) + len(breath) + len(hold)) / _RATE
    return take, (start_s, start_s + len(voice) / _RATE)


def _glottal_source(person: Person, spent: float, count: int, rng: np.random.Generator) -> Array:
    """The slope of the airflow through the glottis while `spent` of the FVC is breathed out."""
    steps = count * _CONTROL_RATE // _RATE + 2

    def wander(time_s: float) -> Array:
        """Noise of unit variance that forgets itself in `time_s`."""
        pole = np.exp(-1 / (time_s * _CONTROL_RATE))
        start = [pole * rng.standard_normal()]
        return np.asarray(
            lfilter([np.sqrt(1 - pole**2)], [1, -pole], rng.standard_normal(steps), zi=start)[0]
        )

    def per_sample(control: Array) -> Array:
        return np.asarray(
            np.interp(np.arange(count) * _CONTROL_RATE / _RATE, range(steps), control)
        )

    used = np.linspace(0, spent, steps)
    pressure_db = -rng.uniform(3, 7) * used - 12 * used**4 + 0.5 * wander(0.4)
    level_db = pressure_db + 0.25 * person.roughness * wander(0.01)
    semitones = 0.12 * pressure_db + person.roughness * (0.08 * wander(0.01) + 0.1 * wander(0.1))
    pitch_hz = person.pitch_hz * rng.lognormal(0, 0.03) * 2 ** (semitones / 12)
    phase = np.cumsum(per_sample(pitch_hz)) / _RATE % 1
    # While the glottis is open the flow is x² - x³, whose slope is this.
    opened = phase / per_sample(person.open_quotient + 0.08 * (0.5 - used))
    pulses = np.where(opened < 1, 2 * opened - 3 * opened**2, 0)
    leak = 0.012 * person.roughness * person.airflow_l_per_s / 0.28
    aspiration = leak * rng.standard_normal(count) * np.where(opened < 1, 1, 0.4)
    edges = np.minimum(np.minimum(np.arange(count), np.arange(count)[::-1]) / (0.04 * _RATE), 1)
    return np.asarray((pulses + aspiration) * per_sample(10 ** (level_db / 20)) * edges)


def _vocal_tract(source: Array, formants_hz: Array) -> Array:
    """The source through one resonator per formant, at unit power."""
    poles = np.exp((2j * np.pi * formants_hz - np.pi * np.array(_BANDWIDTHS_HZ)) / _RATE)
    sound = lfilter([1], np.poly(np.concatenate([poles, poles.conj()])).real, source)
    return np.asarray(sound / sound.std())
