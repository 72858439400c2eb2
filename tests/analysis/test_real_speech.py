"""The shipped models on real recordings, through the public function."""

import numpy as np
import pandas as pd
import pytest

import breathline
from breathline import Signal, read_audio, read_belt
from breathline.dsp.gate import gated
from breathline.io.audio import write_audio
from breathline.io.events import read_events
from breathline.scoring.events import match_events


@pytest.mark.parametrize("is_gated", [False, True])
def test_labelled_breaths_are_found_by_their_sound_or_their_timing(real_data, tmp_path, is_gated):
    folder = real_data / "labelled_breaths"
    matched = events = 0
    for row in pd.read_csv(folder / "manifest.csv", dtype=str).itertuples():
        audio = read_audio(folder / row.audio)
        write_audio(tmp_path / "heard.wav", gated(audio, 22, 50) if is_gated else audio)
        found = breathline.analyze(tmp_path / "heard.wav").events.query("kind == 'breath'")
        true = read_events(folder / row.events)
        matched += len(match_events(true.end_s, found.end_s, 0.5))
        events += len(true) + len(found)
    assert 2 * matched / events >= 0.82


def test_the_curve_follows_a_real_belt(real_data):
    found = breathline.analyze(real_data / "speech_with_belt/speech.wav")
    belt = read_belt(real_data / "speech_with_belt/belt.wav").at(found.breathing.times, hold=True)
    assert np.corrcoef(found.breathing.samples, belt)[0, 1] >= 0.75
    assert found.summary["warnings"] == []


def test_coughs_of_another_source_are_told_from_knocks(real_data, tmp_path):
    sounds = pd.read_csv(real_data / "everyday_sounds/manifest.csv")
    names = [
        *sounds.audio[sounds.label == "cough"][:5],
        *sounds.audio[sounds.label == "doorknock"][:5],
    ]
    speech = read_audio(real_data / "read_speech/8224-274381.flac", 16000).samples
    parts = []
    for turn, name in enumerate(names):  # 5 s of speech, then 5 s of a sound
        sound = read_audio(real_data / "everyday_sounds" / name, 16000).samples
        sound = np.resize(sound, 80000) * np.abs(speech).max() / np.abs(sound).max()
        parts += [speech[turn * 80000 :][:80000], sound]
    write_audio(tmp_path / "mixed.wav", Signal(np.concatenate(parts), 16000))
    coughs = breathline.analyze(tmp_path / "mixed.wav").events.query("kind == 'cough'")
    slots = set((coughs.start_s + coughs.end_s) // 10)
    assert slots <= {1, 3, 5, 7, 9}
    assert len(slots) >= 4
