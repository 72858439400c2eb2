"""Reading in five postures, heard by one microphone at the mouth and three in the room.

A breath is noise through the speaker's vocal tract. Posture moves and turns the head, and with it
each microphone's delay, level and treble; it does nothing else.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import fft

from breathline.dsp.augment import coloured_noise
from breathline.dsp.signal import Array, Signal
from breathline.io.audio import write_audio
from breathline.io.events import write_labels
from breathline.options import Count, Whole, dataclass
from breathline.seeds import generator
from breathline.studies.breath_id.postures import POSTURES

_SOUND_M_PER_S = 343.0
# Metres forward, sideways and up: two microphones in front and one behind, above the couch.
_ROOM_MICROPHONES = np.array([[1.5, 0, 1.7], [1.5, 0, 1.3], [-1.4, 0, 1.7]])
# Where the mouth is and where it points, in the order of POSTURES.
_HEADS = np.array(
    [
        [[0, 0, 1.25], [1, 0, 0]],
        [[0.1, 0, 0.85], [1, 0, -0.2]],
        [[0, 0, 1.65], [1, 0, -0.1]],
        [[-0.1, 0, 1.65], [1, 0, 0.1]],
        [[-1.4, 0, 0.25], [0, 0, 1]],
    ]
)


@dataclass(frozen=True)
class Options:
    speakers: Count = 6
    """Each is recorded once in each of the five postures."""
    breaths: Count = 8
    """Breaths in a recording."""
    rate_hz: Count = 16000
    """Sample rate of the four-channel files."""
    seed: Whole = 0
    """Another seed gives other speakers."""


@dataclass(frozen=True)
class _Speaker:
    pitch_hz: float
    formants_hz: Array
    breath_gains_db: Array
    breath_db: float
    breath_s: float


def write(options: Options, folder: Path) -> list[dict[str, str]]:
    rows = []
    for number in range(options.speakers):
        name = f"p{number + 1:02d}"
        speaker = _draw_speaker(generator("postures", options.seed, name))
        for posture, head in zip(POSTURES, _HEADS, strict=True):
            rng = generator("postures", options.seed, name, posture)
            sound, breaths = _read_aloud(speaker, options, rng)
            stem = f"{name}_{posture}"
            write_audio(folder / f"{stem}.wav", _record(sound, head, rng))
            write_labels(folder / f"{stem}.txt", breaths)
            rows.append(
                {
                    "recording": stem,
                    "speaker": name,
                    "audio": f"{stem}.wav",
                    "audio_channel": "all",
                    "events": f"{stem}.txt",
                    "posture": posture,
                }
            )
    return rows


def _draw_speaker(rng: np.random.Generator) -> _Speaker:
    tract_m = rng.uniform(0.14, 0.185)
    quarter_waves_hz = np.array([1, 3, 5, 7]) * _SOUND_M_PER_S / (4 * tract_m)
    return _Speaker(
        pitch_hz=150 * (0.16 / tract_m) ** 2.5,
        formants_hz=quarter_waves_hz * rng.normal(1, 0.08, 4),
        breath_gains_db=rng.normal(0, 5, 4),
        breath_db=rng.normal(-28, 2),
        breath_s=rng.uniform(0.35, 0.55),
    )


def _read_aloud(
    speaker: _Speaker, options: Options, rng: np.random.Generator
) -> tuple[Signal, pd.DataFrame]:
    rate = options.rate_hz
    parts, breaths = [_phrase(speaker, rate, rng)], []
    for _ in range(options.breaths):
        before, after = (np.zeros(round(s * rate)) for s in rng.uniform(0.04, 0.1, 2))
        breath = _breath(speaker, rate, rng)
        start_s = (sum(map(len, parts)) + len(before)) / rate
        breaths.append((start_s, start_s + len(breath) / rate, "breath"))
        parts += [before, breath, after, _phrase(speaker, rate, rng)]
    events = pd.DataFrame(breaths, columns=["start_s", "end_s", "label"])
    return Signal(np.concatenate(parts), rate), events


def _phrase(speaker: _Speaker, rate: int, rng: np.random.Generator) -> Array:
    syllables = []
    for _ in range(rng.integers(4, 8)):
        count = round(rng.uniform(0.12, 0.25) * rate)
        first, last = rng.normal(1, 0.06, 2)
        pitch_hz = speaker.pitch_hz * np.linspace(first, last, count)
        pulses = np.diff(np.cumsum(pitch_hz / rate) // 1, prepend=0)
        formants_hz = speaker.formants_hz * rng.normal(1, [0.2, 0.15, 0.05, 0.03])
        vowel = _resonate(pulses, rate, formants_hz, np.array([0, -6, -14, -20]), 90)
        syllables.append(vowel * np.hanning(count) ** 0.4 * 10 ** (rng.normal(0, 2) / 20))
    return np.concatenate(syllables)


def _breath(speaker: _Speaker, rate: int, rng: np.random.Generator) -> Array:
    count = round(np.clip(speaker.breath_s * rng.lognormal(0, 0.2), 0.25, 0.8) * rate)
    formants_hz = speaker.formants_hz * rng.normal(1, 0.04, 4)
    gains_db = speaker.breath_gains_db + rng.normal(0, 2, 4)
    noise = _resonate(rng.standard_normal(count), rate, formants_hz, gains_db, 250)
    flow = np.sin(np.pi * np.linspace(0, 1, count) ** rng.uniform(0.8, 1.4))
    return np.asarray(noise * flow * 10 ** (rng.normal(speaker.breath_db, 2) / 20))


def _resonate(source: Array, rate: int, peaks_hz: Array, gains_db: Array, width_hz: float) -> Array:
    """`source` through parallel resonances, at unit power."""
    size = fft.next_fast_len(len(source), real=True)
    detuning = (fft.rfftfreq(size, 1 / rate)[:, None] - peaks_hz) / (width_hz / 2)
    response = (10 ** (gains_db / 20) / (1 + 1j * detuning)).sum(axis=1)
    sound = fft.irfft(fft.rfft(source - source.mean(), size) * response, size)[: len(source)]
    return np.asarray(sound / sound.std())


def _record(sound: Signal, head: Array, rng: np.random.Generator) -> Signal:
    """Four channels. Nobody sits twice in one place, so the head is a little off each time."""
    mouth, facing = head + rng.normal(0, [[0.05], [0.1]], (2, 3))
    paths = _ROOM_MICROPHONES - mouth
    distance_m = np.linalg.norm(paths, axis=1)
    turned_away = (1 - paths @ facing / (distance_m * np.linalg.norm(facing))) / 2
    size = fft.next_fast_len(len(sound) + round(0.02 * sound.rate), real=True)
    hz = fft.rfftfreq(size, 1 / sound.rate)[:, None]
    shadow_db = -turned_away * (4 + 16 * hz / (hz + 2000))
    room = 10 ** (shadow_db / 20) * np.exp(-2j * np.pi * hz * distance_m / _SOUND_M_PER_S)
    near = np.full_like(hz, 10 ** (rng.normal(0, 1.5) / 20))
    spectra = fft.rfft(sound.samples, size)[:, None] * np.hstack([near, room / distance_m])
    heard = fft.irfft(spectra, size, axis=0)[: len(sound)]
    for channel, noise_db in enumerate([-55, -46, -46, -46]):
        noise = coloured_noise(len(sound), sound.rate, 1.0, rng)
        heard[:, channel] += noise * 10 ** (noise_db / 20)
    return sound.with_samples((0.05 * heard).astype(np.float32))
