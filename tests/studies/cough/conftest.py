from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Signal


@pytest.fixture(scope="session")
def hisses():
    """Audio with a burst of noise in each (start, end, level in dB), over a floor at -80 dB."""

    def make(bursts, duration_s, start_s=0.0):
        noise = np.random.default_rng(0).standard_normal(round(duration_s * 16000))
        times, gain = start_s + np.arange(len(noise)) / 16000, np.full(len(noise), 1e-4)
        for low, high, level_db in bursts:
            gain[(times >= low) & (times < high)] = 10 ** (level_db / 20)
        return Signal((noise * gain).astype(np.float32), 16000, start_s)

    return make


@pytest.fixture(scope="session")
def recording():
    def make(name, audio=10.0, events=None, speaker=None, **labels):
        if not isinstance(audio, Signal):
            audio = Signal(np.zeros(round(audio * 100), np.float32), 100)
        if events is not None:
            events = pd.DataFrame(events, columns=["start_s", "end_s", "label"])
        return Recording(name, speaker or name, audio, labels, events=events, origin=f"row {name}")

    return make


@dataclass
class MemoryCell:
    """What tables ask of a `Cell`, without the files."""

    kind: object
    tested: list
    predicted: pd.DataFrame
    task: str = "cough"
    train: str = "a"
    test: str = "b"
    system: str = "s"

    @property
    def settings(self):
        return {"task": self.task}

    @property
    def job(self):
        return {"settings": {"detector": "adaptive"}}

    def head(self):
        return {"data": "real"}

    def recordings(self):
        return self.tested

    def predictions(self):
        return self.predicted

    def scores(self):
        return self.kind.score(self, self.kind.Options())

    def table(self):
        return self.kind.summarise([self], self.kind.Options())


@pytest.fixture(scope="session")
def cell():
    """From rows of (recording, start, end, score, fold), with a threshold of 0.5."""

    def make(kind, recordings, bursts, **more):
        if not isinstance(bursts, pd.DataFrame):
            columns = ["recording", "start_s", "end_s", "prediction", "fold"]
            bursts = pd.DataFrame(bursts, columns=columns).assign(prediction_threshold=0.5)
        return MemoryCell(kind, recordings, bursts, **more)

    return make
