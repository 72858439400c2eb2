"""What the styles of simulated speech share: speakers, belts, and the files of a recording."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from breathline.dsp.filters import lowpass, standardised
from breathline.dsp.signal import Array, Signal
from breathline.io.audio import write_audio
from breathline.io.events import write_labels
from breathline.options import Count, NonNegative, Positive, Settings, Whole
from breathline.seeds import generator
from breathline.studies.breathing.simulators._lungs import Habits, Lungs, Speech, speak
from breathline.studies.breathing.simulators._voice import RATE_HZ, Voice, render

_HIGH_VOICE_HZ = 155


@dataclass(frozen=True)
class Options:
    speakers: Count = 12
    """Number of speakers."""
    recordings: Count = 1
    """Recordings of each speaker."""
    duration_s: Positive = 60
    """Length of a recording."""
    bouts_per_min: NonNegative = 0.0
    """Bouts of one to three coughs, between breath groups. They move the belt too."""
    seed: Whole = 0
    """Another number gives other speakers."""


@dataclass(frozen=True)
class Session:
    """One recording before it meets a room and a microphone."""

    name: str
    speaker: str
    voice: Signal
    speech: Speech
    skipped_s: float
    """Where in `speech` the recording starts, so that recordings do not all open with a breath."""
    rng: np.random.Generator
    sex: str
    """By the pitch of the voice. It is there to try `by` on."""


def sessions(
    style: str, options: Settings, habits: Habits, breath_noise: bool
) -> Iterator[Session]:
    """Each speaker has a stream of their own, so asking for more changes none of the others."""
    for number in range(options["speakers"]):
        speaker = f"{style}_{number:02d}"
        traits = generator(options["seed"], speaker)
        lungs, voice = Lungs.draw(traits), Voice.draw(traits)
        for take in range(options["recordings"]):
            rng = generator(options["seed"], speaker, take)
            skipped_s = round(rng.uniform(4, 12), 2)
            length_s = skipped_s + options["duration_s"] + 2
            speech = speak(lungs, habits, length_s, rng, options["bouts_per_min"])
            samples = render(speech, voice, breath_noise, rng)[round(skipped_s * RATE_HZ) :]
            audio = Signal(samples[: round(options["duration_s"] * RATE_HZ)], RATE_HZ)
            sex = "F" if voice.pitch_hz > _HIGH_VOICE_HZ else "M"
            yield Session(f"{speaker}_{take}", speaker, audio, speech, skipped_s, rng, sex)


def belt_reading(session: Session, times_s: Array, rate_hz: float) -> Array:
    """What one belt shows of the lung volume: late, bent, drifting, swaying and noisy."""
    rng = session.rng
    volume_l = session.speech.volume_at(times_s + session.skipped_s - rng.uniform(0, 0.06))

    def wander(cutoff_hz: float) -> Array:
        noise = Signal(rng.standard_normal(len(times_s)), rate_hz)
        return standardised(lowpass(noise, cutoff_hz).samples)

    reading = volume_l + rng.uniform(-0.15, 0.15) * volume_l**2
    reading += rng.uniform(0.05, 0.3) * wander(0.015) + rng.uniform(0.02, 0.07) * wander(0.4)
    return np.asarray(reading + rng.uniform(0.005, 0.02) * rng.standard_normal(len(times_s)))


def write_session(session: Session, audio: Signal, folder: Path) -> dict[str, str]:
    """Write the audio and the true inhalations and coughs, and return the row without its belt."""
    row = {"audio": f"{session.name}.wav", "events": f"{session.name}.txt"}
    write_audio(folder / row["audio"], audio)
    spans_s = np.array(session.speech.inhalations)[:, :2] - session.skipped_s
    spans_s = spans_s[(spans_s[:, 0] >= 0) & (spans_s[:, 1] <= audio.end_s)]
    events = pd.DataFrame(spans_s, columns=["start_s", "end_s"]).assign(label="breath")
    # A cough that the recording's edge cuts is still heard, so it keeps its label.
    coughs_s = np.reshape(session.speech.coughs, (-1, 3))[:, :2] - session.skipped_s
    coughs_s = coughs_s[(coughs_s[:, 1] > 0) & (coughs_s[:, 0] < audio.end_s)].clip(0, audio.end_s)
    coughs = pd.DataFrame(coughs_s, columns=["start_s", "end_s"]).assign(label="cough")
    events = pd.concat([events, coughs]).sort_values("start_s")
    write_labels(folder / row["events"], events)
    names = {"recording": session.name, "speaker": session.speaker}
    return names | row | {"labelled_events": "breath+cough", "sex": session.sex}
