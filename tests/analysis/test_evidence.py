"""From tracks to events: what was heard, what is inferred, and what is left out."""

import numpy as np
import pandas as pd
import pytest

import breathline
from breathline import Signal
from breathline.inference.events import timeline
from breathline.inference.muted import first_sound_s
from breathline.inference.tracks import Tracks
from breathline.measures.summary import measure

TIMES = np.arange(0, 60, 0.04)


def track(spans):
    """From (start, end) or (start, end, value)."""
    values = np.zeros(len(TIMES))
    for start_s, end_s, *value in spans:
        values[(start_s <= TIMES) & (end_s > TIMES)] = value[0] if value else 1
    return Signal(values, 25)


def line(inhalation=(), heard=(), speech=((0, 60),), music=(), coughs_s=(), first_sound_s=0.0):
    starts_s = np.array(coughs_s, float)
    coughs = pd.DataFrame({"start_s": starts_s, "end_s": starts_s + 0.3, "score": 1.0})
    signals = map(track, ((), inhalation, heard, speech, music))
    return timeline(Tracks(*signals, coughs, 0, 60, first_sound_s=first_sound_s))


def at(*starts_s, score=0.9):
    return [(start_s, start_s + 0.4, score) for start_s in starts_s]


def test_each_event_says_whether_it_was_heard():
    found = line(at(2, 6, 10, 14), heard=at(2, 10) + at(14, score=0.3), coughs_s=[20])
    assert found.events.evidence.tolist() == ["heard", "inferred", "heard", "inferred", "heard"]
    figures, warnings = measure(found)
    assert (figures["breaths"], figures["heard_share"]) == (4, 0.5)
    assert "can be heard" not in " ".join(warnings)


def test_speech_without_the_sound_of_a_breath_is_warned_of():
    every_4_s = at(*range(2, 58, 4))
    figures, (warning,) = measure(line(every_4_s))
    assert (figures["breaths_per_min"], figures["heard_share"]) == (14, 0)
    assert warning.startswith("No breath can be heard")
    assert measure(line(every_4_s, heard=at(2)))[1][0].startswith("Only 1 of the 14 breaths")
    assert "can be heard" not in " ".join(measure(line(at(2, 6), speech=[(0, 8)]))[1])


def test_a_doubtful_breath_counts_only_where_talk_runs_on_too_long():
    likely = at(1, 5, 18) + at(3, score=0.4) + at(9, score=0.2) + at(12, score=0.3)
    assert line(likely, speech=[(0, 20)]).events.start_s.round().tolist() == [1, 5, 12, 18]


def test_noises_in_one_pause_are_not_four_breaths_in_three_seconds():
    noises = at(10.1, 10.8, 12.2) + at(11.5, score=0.6)
    in_a_pause = line(noises, heard=at(11.5), speech=[(0, 10), (12.8, 20)]).events
    assert in_a_pause.start_s.tolist() == pytest.approx([11.5], abs=0.05)
    assert len(line(noises, speech=[(0, 20)]).events) == 4  # a patient who gasps between words
    assert len(line(at(10.1, 12.2), speech=[(0, 10), (12.8, 20)]).events) == 2


@pytest.mark.parametrize(("sound_s", "starts_s"), [(0, [4.5, 9]), (4.6, [4.6, 9]), (5, [9])])
def test_no_breath_starts_in_the_digital_silence_before_a_recording(sound_s, starts_s):
    found = line(at(4.5, 9), speech=[(5, 14)], first_sound_s=sound_s)
    assert found.events.start_s.tolist() == pytest.approx(starts_s, abs=0.03)


@pytest.mark.parametrize("gain", [1, 1e-4])
def test_the_first_sound_is_found_at_any_gain(gain):
    noise = gain * np.random.default_rng(0).normal(0, 0.1, 16000)
    assert first_sound_s(Signal(np.r_[np.zeros(8000), noise], 16000, 3)) == pytest.approx(3.5)
    assert first_sound_s(Signal(noise, 16000, 3)) == 3
    assert first_sound_s(Signal(np.zeros(16000), 16000)) == np.inf


def test_a_padded_recording_has_no_breath_in_its_padding(talk):
    speech = talk.audio.crop(talk.breaths.end_s.iloc[1] + 0.1).samples
    found = breathline.analyze(np.r_[np.zeros(2 * 16000), speech], rate=16000)
    assert found.events.start_s.min() >= 2


def test_music_is_left_out_of_the_talk_the_events_and_the_rate():
    speech = [(0, 20), (30, 31), (40, 60)]  # one second of the music passes for speech
    found = line(at(*range(2, 60, 4)), at(2, 6, 10), speech, [(20, 30), (31, 40)], [10.6, 25, 35])
    np.testing.assert_allclose(found.music_s, [[20, 40]], atol=0.1)
    np.testing.assert_allclose(found.talk_s, [[0, 20], [40, 60]], atol=0.1)
    figures, warnings = measure(found)
    assert (figures["breaths"], figures["coughs"]) == (10, 1)
    assert figures["breaths_per_min"] == pytest.approx(15, abs=0.1)
    assert warnings == ["20 s of music were left out: 0:20 to 0:40."]


def test_a_moment_of_music_or_of_speech_is_neither():
    assert not len(line(music=[(20, 22)]).music_s)
    assert not len(line(speech=[(20, 20.4), (30, 30.4)]).speech_s)


def test_a_gap_in_music_is_music_unless_somebody_mostly_talks():
    music = [(10, 20), (30, 40)]
    assert line(speech=[(24, 27)], music=music).music_s.round().tolist() == [[10, 40]]
    assert line(speech=[(21, 29)], music=music).music_s.round().tolist() == [[10, 20], [30, 40]]
