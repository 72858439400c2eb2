"""The shipped models on real recordings, through the public function."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

import breathline
from breathline import Signal, read_audio, read_belt
from breathline.corpora import synthetic_sounds
from breathline.dsp.gate import gated
from breathline.dsp.voices import whispered
from breathline.inference.folders import STARTER
from breathline.io.audio import write_audio
from breathline.io.events import read_events
from breathline.scoring.events import match_events
from breathline.training.saved import load_model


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


@pytest.fixture(scope="module")
def reading(real_data):
    return read_audio(real_data / "read_speech/8224-274381.flac", 16000).crop(0, 60)


def test_a_gate_turns_heard_breaths_into_inferred_ones(reading):
    plain, silent = (breathline.analyze(a).summary for a in (reading, gated(reading, 15, 70)))
    assert plain["heard_share"] > 0.6 > 0.2 > silent["heard_share"]
    assert silent["breaths_per_min"] == pytest.approx(plain["breaths_per_min"], abs=3)
    assert ["can be heard" in " ".join(s["warnings"]) for s in (plain, silent)] == [False, True]


def test_a_whisper_is_speech(reading):
    whisper = whispered(reading, np.random.default_rng(0))
    plain, found = (breathline.analyze(audio).summary for audio in (reading, whisper))
    assert found["speech_s"] == pytest.approx(plain["speech_s"], rel=0.15)


def test_music_in_a_call_is_left_out_and_named(reading):
    rng = np.random.default_rng(0)
    tune = np.concatenate([synthetic_sounds.music(rng) for _ in range(3)])
    tune = np.resize(tune, 30 * 16000) * reading.samples.std() / tune.std()
    plain = breathline.analyze(np.r_[reading.samples, reading.samples], rate=16000).summary
    found = breathline.analyze(np.r_[reading.samples, tune, reading.samples], rate=16000)
    assert found.summary["breaths_per_min"] == pytest.approx(plain["breaths_per_min"], abs=1)
    assert not found.events.start_s.between(61, 89).any()
    assert found.summary["music_s"] == pytest.approx(30, abs=5)
    assert "music" in found.summary["warnings"][0]


def test_breathing_alone_is_neither_speech_nor_coughing(real_data):
    files = sorted((real_data / "home_recordings").glob("*_breathing-deep.opus"))[:10]
    summaries = [breathline.analyze(file).summary for file in files]
    assert [summary["breaths_per_min"] for summary in summaries] == [None] * 10
    assert sum(summary["coughs"] > 0 for summary in summaries) <= 1


def test_the_teacher_decides_what_is_heard_and_leaves_the_curve(reading, monkeypatch):
    audio = reading.crop(0, 25)
    student, teacher = (breathline.analyze(audio, model) for model in (None, "teacher"))
    assert teacher.summary["breathing_model"] == "starter_labels/teacher"
    np.testing.assert_array_equal(teacher.breathing.samples, student.breathing.samples)
    own, theirs = (found.events.query("evidence == 'heard'") for found in (student, teacher))
    assert len(match_events(own.end_s, theirs.end_s, 0.3)) >= 0.8 * max(len(own), len(theirs)) > 2
    deaf = load_model(STARTER / "teacher/fold-0")
    deaf = replace(deaf, arrays=deaf.arrays | {"offset": deaf.arrays["offset"] - 100})
    monkeypatch.setattr("breathline.inference.model.load_model", partial(_or_deaf, deaf))
    assert set(breathline.analyze(audio, "teacher").events.evidence) == {"inferred"}


def _or_deaf(deaf, folder):
    return deaf if folder.parent.name == "teacher" else load_model(folder)
