import numpy as np
import pytest
import scipy.signal

import breathline
from breathline import Signal
from breathline.dsp.breaths import likely_inhalations, tidal_volume
from breathline.dsp.filters import highpass, lowpass, remove_drift
from breathline.models import pause_rule


def speech_breathing(rate, seconds=40):
    """Rises from 1.0 to 1.6 s, and again every 4 s."""
    times = np.arange(round(seconds * rate)) / rate
    return Signal(np.interp((times - 1) % 4, [0, 0.6, 4], [0, 1, 0]), rate)


both_detectors = pytest.mark.parametrize("detector", ["adaptive", "ampd"])


@both_detectors
@pytest.mark.parametrize("rate", [10, 25, 31.25, 62.5, 100, 2000])
def test_events_span_the_inhalations_at_any_rate_and_under_drift(rate, detector):
    belt = speech_breathing(rate)
    drifting = Signal(500 + 3 * belt.samples + 0.1 * belt.times, rate, 7.0)
    events = breathline.breath_events(drifting, detector)
    np.testing.assert_allclose(events.start_s, 8.0 + 4 * np.arange(10), atol=0.13)
    np.testing.assert_allclose(events.end_s, 8.6 + 4 * np.arange(10), atol=0.13)


@both_detectors
@pytest.mark.parametrize("rate", [25, 200])
def test_whole_numbers_do_not_overflow(rate, detector):
    counts = (60_000 * speech_breathing(rate).samples - 30_000).astype(np.int16)
    assert len(breathline.breath_events(Signal(counts, rate), detector)) == 10


@both_detectors
@pytest.mark.parametrize(
    "samples",
    [
        np.zeros(500),
        np.full(500, 3.3),
        np.float32(3.3 + 2e-7 * np.sin(np.arange(500) / 16)),
        np.arange(500.0),
        np.arange(5010.0),
        -np.arange(5010.0),
        np.full(500, np.nan),
        [],
        [1.0],
    ],
)
def test_no_breath_is_invented(samples, detector):
    events = breathline.breath_events(Signal(samples, 25), detector)
    assert events.empty
    assert list(events) == ["start_s", "end_s"]


@both_detectors
def test_breaths_in_a_gap_are_left_out(detector):
    belt = speech_breathing(25)
    belt.samples[11 * 25 : 19 * 25] = np.nan
    ends_s = breathline.breath_events(belt, detector).end_s
    assert ends_s.round().tolist() == [2, 6, 10, 22, 26, 30, 34, 38]


def test_an_unknown_detector_is_refused():
    with pytest.raises(ValueError, match=r"adaptive.*ampd.*not 'AMPD'"):
        breathline.breath_events(speech_breathing(25), "AMPD")


@pytest.mark.parametrize(
    "measure", [breathline.breath_events, likely_inhalations, lambda s: tidal_volume(s, [])]
)
def test_two_channels_are_refused(measure):
    with pytest.raises(ValueError, match="one channel"):
        measure(Signal(np.zeros((100, 2)), 25))


def test_the_real_belt_has_its_four_inhalations(real_data):
    assert (
        len(breathline.breath_events(breathline.read_belt(real_data / "speech_with_belt/belt.wav")))
        == 4
    )


def test_tidal_volume_is_the_area_of_a_triangle():
    belt = speech_breathing(100)
    # Half of 4 s times the height, over a 1st-to-99th percentile range of 0.98.
    assert tidal_volume(
        belt.with_samples(7 * belt.samples), 1.6 + 4 * np.arange(10)
    ) == pytest.approx(2 / 0.98, rel=0.01)
    assert np.isnan(tidal_volume(belt, np.array([1.6, 5.6])))


def test_tidal_volume_is_the_area_of_a_cosine_whatever_else_is_given():
    # A raised cosine of 4 s and height 2 has an area of 4. Its percentiles lie at ±cos(0.01 π).
    belt = Signal(9 - np.cos(np.pi / 2 * np.arange(4000) / 100), 100, 50.0)
    peaks_s = 52.0 + 4 * np.arange(10)
    area = pytest.approx(4 / (2 * np.cos(0.01 * np.pi)), rel=1e-3)
    assert tidal_volume(belt, peaks_s) == area
    assert tidal_volume(belt, np.r_[peaks_s[::-1], peaks_s[3]]) == area
    assert tidal_volume(belt, np.r_[10, 20, 30, peaks_s, 100, 110, 120]) == area
    belt.samples[1000:1400] = np.inf
    belt.samples[2200:2600] = np.nan
    assert tidal_volume(belt, peaks_s) == area
    assert np.isnan(tidal_volume(belt.with_samples(np.ones(4000)), peaks_s))


@pytest.mark.parametrize("rate", [10, 70, 100])
def test_likely_inhalations_keep_a_tenth_of_a_second_at_any_rate(rate):
    probability = np.zeros(3 * rate)
    probability[rate : rate + rate // 10] = 0.7
    probability[2 * rate : 2 * rate + rate // 10 - 1] = 0.9
    start_s = 6 - 0.5 / rate
    found = likely_inhalations(Signal(probability, rate, 5.0))
    np.testing.assert_allclose(found, [[start_s, start_s + 0.1, 0.7]])


def test_likely_inhalations_stay_apart_at_a_quarter_of_a_second_and_across_a_gap():
    probability = np.repeat([0.6, 0, 0.7, 0, 0.8, np.nan, 0.9], [20, 24, 20, 25, 20, 50, 20])
    found = likely_inhalations(Signal(probability, 100))
    np.testing.assert_allclose(found, [[0, 0.635, 0.7], [0.885, 1.085, 0.8], [1.585, 1.785, 0.9]])
    assert likely_inhalations(Signal(probability, 100), 0.9).empty


def test_likely_inhalations_join_a_dip_and_drop_a_blip():
    probability = np.zeros(200)
    probability[[*range(25, 32), *range(34, 40), 100]] = 0.9
    found = likely_inhalations(Signal(probability, 25))
    np.testing.assert_allclose(found.to_numpy(), [[0.98, 1.58, 0.9]])


def test_lowpass_equals_a_butterworth_run_both_ways():
    x = np.random.default_rng(0).standard_normal(5000)
    expected = scipy.signal.sosfiltfilt(scipy.signal.butter(4, 4, fs=500, output="sos"), x)
    np.testing.assert_allclose(
        lowpass(Signal(x, 500), 4).samples[800:-800], expected[800:-800], atol=1e-3
    )


def test_highpass_in_blocks_equals_one_pass():
    x = np.random.default_rng(0).standard_normal(700_000)
    expected = scipy.signal.sosfiltfilt(
        scipy.signal.butter(4, 50, "high", fs=16000, output="sos"), x
    )
    np.testing.assert_allclose(
        highpass(Signal(x, 16000), 50).samples[4000:-4000], expected[4000:-4000], atol=1e-5
    )


def test_drift_goes_and_breathing_stays():
    times = np.arange(7500) / 25
    breathing = np.sin(2 * np.pi * 0.2 * times)
    drifting = Signal(breathing + 0.05 * times + 2 * np.sin(2 * np.pi * 0.004 * times), 25)
    np.testing.assert_allclose(
        remove_drift(drifting, 0.03).samples[700:-700], breathing[700:-700], atol=0.02
    )


def test_pause_rule_rises_at_the_end_of_long_pauses_and_decays_in_3_s():
    levels = Signal(np.full(1500, -20.0), 100)
    levels.samples[[*range(300, 400), *range(600, 620)]] = -70  # 1 s, and 0.2 s which is too short
    curve = pause_rule.breathing(levels, pause_rule.Options()).samples
    assert np.flatnonzero(np.diff(curve) > 0).tolist() == list(range(339, 399))
    assert (curve[699] - curve[999]) / (curve[399] - curve[699]) == pytest.approx(1 / np.e)


@both_detectors
def test_each_rise_of_the_pause_rule_is_a_breath(detector):
    levels, ends_s = Signal(np.full(3000, -20.0), 100), np.array([3, 5.5, 14, 17, 28])
    for end_s in ends_s:
        levels.samples[round(100 * end_s) - 80 : round(100 * end_s)] = -70
    events = breathline.breath_events(pause_rule.breathing(levels, pause_rule.Options()), detector)
    np.testing.assert_allclose(events, np.column_stack([ends_s - 0.6, ends_s]), atol=0.13)
