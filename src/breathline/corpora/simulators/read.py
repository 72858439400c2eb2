"""Reading aloud in a quiet room: a distant microphone, no breath noise, and two belts in a CSV."""

from dataclasses import asdict, dataclass
from pathlib import Path

import pandas as pd

from breathline.corpora.simulators._lungs import Habits
from breathline.corpora.simulators._session import belt_reading, sessions, write_session
from breathline.dsp.augment import add_noise, reverberate
from breathline.dsp.signal import clock
from breathline.dsp.spectra import levelled
from breathline.io.csv_out import write_csv
from breathline.options import Count, NonNegative, Positive, Whole

_HABITS = Habits(
    phrase_s=2.6,
    phrase_spread=0.3,
    loudness_spread_db=1.5,
    dry_pause_s=(0.15, 0.6),
    anticipation=0.7,
    listening=0.0,
)
_BELT_RATE_HZ = 50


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
