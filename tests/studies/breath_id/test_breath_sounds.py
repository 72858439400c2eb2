import numpy as np
import pytest
from scipy import signal

from breathline.dsp.breath_sounds import (
    Rule,
    cut_aligned,
    find_breaths,
    find_silences,
    find_swells,
    fir_highpass,
)
from breathline.dsp.signal import Signal

RATE = 16_000


def scene(*parts):
    """Noise at the given (seconds, level in dB), one after another."""
    gain = np.concatenate([np.full(round(s * RATE), 10 ** (db / 20)) for s, db in parts])
    noise = np.random.default_rng(0).standard_normal(len(gain))
    return Signal((0.1 * gain * noise).astype(np.float32), RATE)


SPEECH = (1.0, 0)
# A breath from 1.9 to 2.3 s, late in its pause; an empty pause from 3.4 to 4; a click at 5.3 s.
TALK = scene(
    *[SPEECH, (0.9, -55), (0.4, -32), (0.1, -55), SPEECH, (0.6, -55), SPEECH],
    *[(0.3, -55), (0.02, -25), (0.1, -55), SPEECH],
)


@pytest.mark.parametrize("gain", [1, 1e-4])
def test_a_breath_is_found_at_any_gain_but_no_click_or_empty_pause(gain):
    found = find_breaths(TALK.with_samples(gain * TALK.samples), Rule(rise_db=4))
    np.testing.assert_allclose(found, [[1.9, 2.3]], atol=0.03)


def test_times_are_on_the_recordings_clock():
    found = find_breaths(Signal(TALK.samples, RATE, start_s=60), Rule(rise_db=4))
    np.testing.assert_allclose(found, [[61.9, 62.3]], atol=0.03)


def test_the_thesis_rule_cuts_at_the_quietest_point_of_each_half():
    audio = scene(SPEECH, (0.1, -45), (0.03, -70), (0.4, -32), (0.03, -70), (0.1, -45), SPEECH)
    np.testing.assert_allclose(find_breaths(audio, Rule()), [[1.115, 1.545]], atol=0.01)


@pytest.mark.parametrize("length_s", [0.12, 1.3])
def test_sounds_of_the_wrong_length_are_not_breaths(length_s):
    audio = scene(SPEECH, (0.2, -55), (length_s, -32), (0.2, -55), SPEECH)
    assert len(find_breaths(audio, Rule(rise_db=4))) == 0
    assert len(find_breaths(audio, Rule(rise_db=4, min_s=0.1, max_s=2))) == 1


def test_silences_come_only_from_pauses_without_a_breath():
    found = find_silences(TALK, Rule(min_s=0.3))
    np.testing.assert_allclose(found, [[3.45, 3.95]], atol=0.03)


@pytest.mark.parametrize("count", [1, 100, RATE])
def test_digital_silence_holds_nothing(count):
    audio = fir_highpass(Signal(np.zeros(count, np.float32), RATE))
    for found in find_breaths(audio, Rule()), find_silences(audio, Rule()), find_swells(audio, 0.6):
        assert found.shape == (0, 2)


def test_swells_are_centred_on_breaths_without_speech():
    audio = scene((1, -30), (0.6, 0), (1.4, -30), (0.6, -6), (1, -30))
    np.testing.assert_allclose(find_swells(audio, 0.6), [[1, 1.6], [3, 3.6]], atol=0.03)


@pytest.mark.parametrize("rate", [8000, 48_000])
def test_the_high_pass_removes_rumble_and_moves_nothing(rate):
    t = np.arange(rate) / rate
    tone = np.sin(2 * np.pi * 200 * t)
    both = np.c_[tone + np.sin(2 * np.pi * 30 * t) + 1, -tone]
    found = fir_highpass(Signal(both, rate)).samples
    inner = slice(rate // 10, -rate // 10)
    np.testing.assert_allclose(found[inner], np.c_[tone, -tone][inner], atol=0.01)


def test_channels_meet_although_the_voice_is_periodic_and_one_is_inverted_or_dead():
    rng = np.random.default_rng(1)
    voice = signal.sawtooth(2 * np.pi * 200 * np.arange(2 * RATE) / RATE)
    source = voice + 0.1 * rng.standard_normal(len(voice))
    heard = np.c_[np.roll(source, 70), source, -np.roll(source, -33), 0 * source]
    cut = cut_aligned(Signal(heard, RATE), 0.8, 1.2, reference=1, lag_s=0.01)
    assert cut.start_s == 0.8
    np.testing.assert_allclose(cut.samples, np.outer(source[12800:19200], [1, 1, -1, 0]), atol=1e-6)
