"""Reading aloud in a quiet room: a distant microphone, no breath noise, and two belts in a CSV."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from breathline.dsp.augment import add_noise, reverberate
from breathline.dsp.signal import clock
from breathline.dsp.spectra import levelled
from breathline.io.csv_out import write_csv
from breathline.studies.breathing.simulators._lungs import Habits
from breathline.studies.breathing.simulators._session import (
    Options,
    belt_reading,
    sessions,
    write_session,
)

_HABITS = Habits(
    phrase_s=2.6,
    phrase_spread=0.3,
    loudness_spread_db=1.5,
    dry_pause_s=(0.15, 0.6),
    anticipation=0.7,
    listening=0.0,
)
_BELT_RATE_HZ = 50


def write(options: Options, folder: Path) -> list[dict[str, str]]:
    rows = []
    for session in sessions("read", asdict(options), _HABITS, breath_noise=False):
        rng = session.rng
        audio = reverberate(session.voice, rng.uniform(0.2, 0.4), rng.uniform(2, 8), rng)
        audio = levelled(add_noise(audio, rng.uniform(30, 40), rng), rng.uniform(-38, -30))
        times_s = clock(0, audio.end_s, _BELT_RATE_HZ)
        chest_share = rng.uniform(0.3, 0.8)
        belts = {
            "time_s": times_s,
            "chest": 2 + chest_share * belt_reading(session, times_s, _BELT_RATE_HZ),
            "abdomen": 3 + (1 - chest_share) * belt_reading(session, times_s, _BELT_RATE_HZ),
        }
        belt = {"belt": f"{session.name}_belt.csv", "belt_channel": "chest+abdomen"}
        write_csv(folder / belt["belt"], pd.DataFrame(belts))
        rows.append(write_session(session, audio, folder) | belt)
    return rows
