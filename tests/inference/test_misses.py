import numpy as np
import pandas as pd
import pytest

from breathline import Signal
from breathline.inference.decisions import find_coughs, near_coughs
from breathline.inference.events import timeline
from breathline.inference.misses import likely_misses
from breathline.inference.tracks import Tracks


def track(usual, *spans):
    signal = Signal(np.full(500, float(usual)), 25)
    for start_s, end_s, value in spans:
        signal.crop(start_s, end_s).samples[:] = value
    return signal


def test_faint_breaths_bare_pauses_and_near_coughs_are_offered_and_events_are_not():
    rows = [(15, 15.3, 0.9), (17, 17.2, 0.3), (18, 18.2, 0.1)]
    bursts = pd.DataFrame(rows, columns=["start_s", "end_s", "prediction"])
    folds = [bursts.assign(prediction_threshold=0.6)]
    pauses = [(0, 1, 0), (4, 5, 0), (8, 9, 0), (12, 13, 0)]
    inhalation = track(0.01, (0.4, 0.8, 0.9), (4.4, 4.8, 0.3), (8.4, 8.8, 0.9), (12.6, 12.8, 0.1))
    silent = track(0)
    tracks = Tracks(
        *(silent, inhalation, silent, track(1, *pauses), silent, find_coughs(folds), 0, 20),
        near_coughs=near_coughs(folds),
    )
    offered = likely_misses(tracks, timeline(tracks))
    assert offered.kind.tolist() == ["breath", "breath", "cough"]
    expected = [[4.38, 4.78, 0.3], [12.56, 12.96, 0.1], [17, 17.2, 0.25]]
    assert offered.drop(columns="kind").to_numpy() == pytest.approx(np.array(expected), abs=0.03)
