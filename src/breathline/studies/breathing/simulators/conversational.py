"""One side of a conversation in noise: a close microphone, audible breaths, one belt in a WAV."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from breathline.dsp.augment import add_noise, equalise
from breathline.dsp.signal import Signal, clock
from breathline.dsp.spectra import levelled
from breathline.io.audio import write_audio
from breathline.studies.breathing.simulators._lungs import Habits
from breathline.studies.breathing.simulators._session import (
    Options,
    belt_reading,
    sessions,
    write_session,
)

_HABITS = Habits(
    phrase_s=2.0,
    phrase_spread=0.5,
    loudness_spread_db=3.0,
    dry_pause_s=(0.2, 1.1),
    anticipation=0.45,
    listening=0.1,
)
_BELT_RATE_HZ = 200


def write(options: Options, folder: Path) -> list[dict[str, str]]:
    rows = []
    for session in sessions("conversational", asdict(options), _HABITS, breath_noise=True):
        rng = session.rng
        # A directional microphone lifts the bass of a source that is close to it.
        audio = equalise(session.voice, np.array([100, 600]), np.array([rng.uniform(3, 8), 0]))
        audio = levelled(add_noise(audio, rng.uniform(15, 28), rng), rng.uniform(-26, -20))
        offset_s = round(rng.uniform(-0.8, 0.0), 2)  # the belt is started before the microphone
        times_s = clock(0, audio.end_s - offset_s, _BELT_RATE_HZ) + offset_s
        reading = rng.uniform(0.1, 0.25) * belt_reading(session, times_s, _BELT_RATE_HZ)
        belt = {"belt": f"{session.name}_belt.wav", "belt_offset_s": str(offset_s)}
        write_audio(folder / belt["belt"], Signal(reading, _BELT_RATE_HZ))
        rows.append(write_session(session, audio, folder) | belt)
    return rows
