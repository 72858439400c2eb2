from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pytest

import breathline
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


@pytest.fixture(scope="session")
def found(talk):
    return breathline.analyze(talk.path)


@pytest.fixture
def show(page, tmp_path):
    def opened(analysis, with_audio=True, **screen):
        analysis.save(tmp_path / "out", with_audio)
        page.open(tmp_path / "out/report.html", **screen)

    return opened


@pytest.fixture
def with_events(found):
    """The analysis with no misses and other events: (kind, start, end) and perhaps a score."""

    def changed(*events, **fields):
        rows = [(*event, 1.0)[:4] for event in sorted(events, key=lambda event: event[1])]
        table = pd.DataFrame(rows, columns=["kind", "start_s", "end_s", "score"])
        return replace(found, **{"events": table.assign(evidence="heard"), "misses": None} | fields)

    return changed
