import numpy as np
import pytest
import scipy.signal

import breathline
from breathline import Signal
from breathline.dsp.breaths import likely_inhalations, tidal_volume
from breathline.dsp.filters import highpass, lowpass, remove_drift
from breathline.dsp.peaks import ampd
from breathline.models import pause_rule


def speech_breathing(rate, seconds=40):
    """Rises from 1.0 to 1.6 s, and again every 4 s."""
    times = np.arange(round(seconds * rate)) / rate
    return Signal(np.interp((times - 1) % 4, [0, 0.6, 4], [0, 1, 0]), rate)


def full_scalogram_ampd(x, max_scale):
    """As Scholkmann et al. define it, with the whole matrix."""
    matrix = np.zeros((max_scale, len(x)), dtype=bool)
    for k in range(1, max_scale + 1):
        for i in range(k, len(x) - k):
            matrix[k - 1, i] = x[i] > x[i - k] and x[i] > x[i + k]
    return np.flatnonzero(matrix[: matrix.sum(axis=1).argmax() + 1].all(axis=0))


@pytest.mark.parametrize("seed", range(3))
def test_ampd_equals_the_definition_away_from_the_ends(seed):
    rng = np.random.default_rng(seed)
    x = np.sin(np.arange(1000) / (8 + 4 * seed)) + 0.3 * rng.standard_normal(1000)
    inner = [
        [i for i in peaks if 50 <= i < 950] for peaks in (ampd(x, 50), full_scalogram_ampd(x, 50))
    ]
    assert inner[0] == inner[1]
    assert len(inner[0]) > 7


@pytest.mark.parametrize("rate", [10, 25, 100, 2000])
def test_events_span_the_inhalations_at_any_rate_and_under_drift(rate):
    belt = speech_breathing(rate)
    events = breathline.breath_events(Signal(500 + 3 * belt.samples + 0.1 * belt.times, rate, 7.0))
    np.testing.assert_allclose(events.start_s, 8.0 + 4 * np.arange(10), atol=0.13)
    np.testing.assert_allclose(events.end_s, 8.6 + 4 * np.arange(10), atol=0.13)


@pytest.mark.parametrize("per_minute", [6, 15, 40])
def test_quiet_breathing_is_counted(per_minute):
    times = np.arange(3000) / 25
    events = breathline.breath_events(Signal(-np.cos(2 * np.pi * per_minute / 60 * times), 25))
    assert len(events) == 2 * per_minute


@pytest.mark.parametrize(
    "samples", [np.zeros(500), np.full(500, 3.3), np.arange(500.0), np.full(500, np.nan), [], [1.0]]
)
def test_no_breath_is_invented(samples):
    events = breathline.breath_events(Signal(samples, 25))
    assert events.empty
    assert list(events) == ["start_s", "end_s"]


def test_breaths_in_a_gap_are_left_out():
    belt = speech_breathing(25)
    belt.samples[11 * 25 : 19 * 25] = np.nan
    assert breathline.breath_events(belt).end_s.round().tolist() == [2, 6, 10, 22, 26, 30, 34, 38]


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
