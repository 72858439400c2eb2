from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

from breathline import Signal, read_audio
from breathline.io.events import read_events
from breathline.studies.breathing.simulators import conversational


@dataclass(frozen=True)
class Talk:
    path: Path
    audio: Signal
    breaths: pd.DataFrame


@pytest.fixture(scope="session")
def talk(tmp_path_factory):
    """A simulated speaker whom the starter model has not heard, with the true inhalations."""
    folder = tmp_path_factory.mktemp("talk")
    options = conversational.Options(speakers=1, duration_s=40, seed=101)
    (row,) = conversational.write(options, folder)
    path = folder / row["audio"]
    return Talk(path, read_audio(path), read_events(folder / row["events"]))
