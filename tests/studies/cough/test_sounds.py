"""Bursts, codecs, synthetic sounds and training scenes."""

import numpy as np
import pytest
from scipy import signal

from breathline.corpora import synthetic_sounds
from breathline.dsp import codecs
from breathline.dsp.bursts import find_bursts, loud_spans
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import log_mel
from breathline.studies.cough import scenes


@pytest.mark.parametrize("start_s", [0.0, 7.5])
@pytest.mark.parametrize("gain_db", [0, -30])
def test_bursts_keep_their_times(hisses, start_s, gain_db):
    true_s = start_s + np.array([[0.5, 0.8], [0.9, 1.2], [2.0, 2.25]])
    audio = hisses([(*span, gain_db - 10) for span in true_s], 3, start_s)
    np.testing.assert_allclose(find_bursts(log_mel(audio)).spans_s, true_s, atol=0.03)


def test_the_voiced_end_of_a_cough_is_no_second_cough(hisses):
    audio = hisses([(0.5, 0.7, -10), (0.7, 0.76, -28), (0.76, 0.84, -14)], 2)
    np.testing.assert_allclose(loud_spans(audio), [[0.5, 0.84]], atol=0.03)


def test_a_long_echo_does_not_join_coughs(hisses):
    coughs = [(start, start + 0.25, -10) for start in (0.5, 1.0, 1.5)]
    found = loud_spans(hisses([(0.5, 1.9, -17), *coughs], 3))
    np.testing.assert_allclose(found[:, 0], [0.5, 1.0, 1.5], atol=0.04)


def test_breaths_and_clicks_in_a_cough_clip_are_not_its_coughs(hisses):
    audio = hisses([(0.2, 0.21, 0), (0.6, 1.0, -40), (1.3, 1.6, -15)], 2)
    np.testing.assert_allclose(loud_spans(audio), [[1.3, 1.6]], atol=0.03)


@pytest.mark.parametrize("count", [1, 200, 48000])
def test_silence_has_no_bursts(count):
    assert loud_spans(Signal(np.zeros(count, np.float32), 16000)).shape == (0, 2)


@pytest.mark.parametrize("codec", [codecs.through_gsm, codecs.through_mp3])
def test_a_codec_changes_the_sound_but_not_its_time(codec):
    times = np.arange(16000) / 16000
    low = signal.chirp(times, 200, 1, 1500) * np.hanning(16000) * 0.3
    high = 0.1 * np.sin(2 * np.pi * 6000 * times)
    out = codec(Signal((low + high).astype(np.float32), 16000)).samples
    assert signal.correlate(out, low).argmax() == len(low) - 1
    assert 1e-5 < np.mean((out - low) ** 2) / np.mean(low**2) < 0.2
    assert abs(out @ high) / (high @ high) < 0.01


@pytest.mark.parametrize("name", synthetic_sounds.OTHER_SOUNDS)
def test_synthetic_sounds_are_audible_and_differ(name):
    rng = np.random.default_rng(1)
    sounds = [synthetic_sounds.OTHER_SOUNDS[name](rng) for _ in range(10)]
    assert all(np.isfinite(sound).all() and sound.std() > 0 for sound in sounds)
    assert len({len(sound) for sound in sounds}) > 5


def test_a_scene_labels_the_coughs_that_it_holds(monkeypatch):
    """The only "cough" is a tone, in silence, so the tone's energy shows where it was put."""
    monkeypatch.setattr(scenes, "_EVENTS", ((scenes._cough, 1),))
    times = np.arange(16000) / 16000
    tone = np.sin(2 * np.pi * 1000 * times) * ((times >= 0.5) & (times < 0.8))
    source = scenes.Material([scenes.Piece(tone, np.array([[0.5, 0.8]]))], [np.zeros(16000)])
    checked = 0
    for seed in range(15):
        scene = scenes.render(source, 5, np.random.default_rng(seed))
        audio, coughs_s = Signal(scene.samples, 16000), scene.coughs_s
        for start_s in coughs_s[(coughs_s[:, 0] > 0.1) & (coughs_s[:, 0] < 4.8), 0]:
            before, after = (audio.crop(start_s + a, start_s + a + 0.03) for a in (-0.04, 0.01))
            checked += 1 if after.samples.std() > 2 * before.samples.std() else -9
    assert checked > 20  # nine in ten at least: the echo of one cough may hide the next one's start


def test_varying_a_scene_moves_its_target_with_it():
    frames, target = np.zeros((200, 40)), np.zeros(200)
    frames[50:80], target[50:80] = 100, 1
    varied, moved = scenes.vary(frames, target, np.random.default_rng(0))
    assert not np.array_equal(moved, target)
    np.testing.assert_array_equal(varied.mean(axis=1) > 50, moved == 1)
