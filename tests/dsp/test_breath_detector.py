"""The default detector, on signals whose breaths are known."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.signal

from breathline import Signal, breath_events, read_belt
from breathline.scoring.events import match_events

CURVES = Path(__file__).parent / "curves"
RATE = 25


def seconds(duration_s):
    return np.arange(round(duration_s * RATE)) / RATE


def quiet(per_minute, duration_s=120):
    """From 0 to 1 and back, starting at a trough."""
    return (1 - np.cos(2 * np.pi * per_minute / 60 * seconds(duration_s))) / 2


def speech(per_minute, rng, breaths=30):
    """A sawtooth of uneven periods and depths, and the times of its peaks."""
    periods_s = 60 / per_minute * rng.uniform(0.7, 1.3, breaths)
    onsets_s = 1 + np.cumsum(periods_s) - periods_s
    peaks_s = onsets_s + min(0.6, 15 / per_minute)
    end_s = 1 + periods_s.sum()
    corners_s = [0, *np.column_stack([onsets_s, peaks_s]).ravel(), end_s]
    heights = np.column_stack([np.zeros(breaths), rng.uniform(0.7, 1.3, breaths)]).ravel()
    return np.interp(seconds(end_s), corners_s, [0.2, *heights, 0]), peaks_s


def noise(length, rng, cutoff_hz=3):
    sections = scipy.signal.butter(4, cutoff_hz, fs=RATE, output="sos")
    x = scipy.signal.sosfiltfilt(sections, rng.standard_normal(length + 200))[100:-100]
    return x / x.std()


def peaks(samples):
    return breath_events(Signal(samples, RATE)).end_s.to_numpy()


def f1(true_s, found_s, tolerance_s):
    return 2 * len(match_events(true_s, found_s, tolerance_s)) / (len(true_s) + len(found_s))


def test_the_noisy_curve_has_ten_breaths():
    assert len(breath_events(read_belt(CURVES / "noisy_curve.csv"))) == 10


def test_exercise_after_rest_has_its_fifteen_breaths():
    ends_s = breath_events(read_belt(CURVES / "slow_then_fast.csv")).end_s
    assert [(ends_s < 150).sum(), (ends_s >= 150).sum()] == [30, 15]


@pytest.mark.parametrize("per_minute", [4, 6, 10, 15, 25, 40, 60])
@pytest.mark.parametrize("noise_sd", [0, 0.05])
def test_quiet_breathing_is_counted_at_every_pace(per_minute, noise_sd):
    x = quiet(per_minute)
    found_s = peaks(x + noise_sd * noise(len(x), np.random.default_rng(per_minute)))
    true_s = (np.arange(2 * per_minute) + 0.5) * 60 / per_minute
    np.testing.assert_allclose(found_s, true_s, atol=(8 if noise_sd else 1.5) / per_minute + 0.04)


def test_a_quiet_inhalation_starts_at_its_trough():
    starts_s = breath_events(Signal(quiet(15), RATE)).start_s
    np.testing.assert_allclose(starts_s, 4 * np.arange(30), atol=0.13)


@pytest.mark.parametrize("per_minute", [4, 6, 10, 15, 20, 30, 45])
@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_sawtooth_is_counted_within_15_percent(per_minute, seed):
    rng = np.random.default_rng([per_minute, seed])
    x, true_s = speech(per_minute, rng)
    found_s = peaks(x + 0.5 * x.std() * noise(len(x), rng))
    assert len(found_s) == pytest.approx(len(true_s), rel=0.15)
    assert f1(true_s, found_s, 1.0) > 0.75


def test_a_noisy_sawtooth_at_the_fastest_pace_is_not_taken_for_noise():
    rng, counts = np.random.default_rng(0), []
    for _ in range(40):
        x, _ = speech(60, rng)
        counts.append(len(peaks(x + 0.5 * x.std() * noise(len(x), rng))))
    assert np.mean(counts) == pytest.approx(30, rel=0.07)
    assert min(counts) >= 20


def test_noise_does_not_move_the_inhalations_of_speech():
    rng = np.random.default_rng(0)
    x, true_s = speech(12, rng)
    events = breath_events(Signal(x + 0.25 * x.std() * noise(len(x), rng), RATE))
    assert np.median(np.abs(events.end_s - true_s)) < 0.2
    assert np.median(np.abs(events.start_s - (true_s - 0.6))) < 0.2


def test_a_top_up_breath_counts_and_the_ripple_of_syllables_does_not():
    times = seconds(60)
    x = np.interp((times - 1) % 6, [0, 0.6, 3, 3.3, 6], [0, 1, 0.45, 0.7, 0])
    true_s = np.sort(np.r_[1.6 + 6 * np.arange(10), 4.3 + 6 * np.arange(10)])
    np.testing.assert_allclose(peaks(x + 0.02 * np.sin(2 * np.pi * 4 * times)), true_s, atol=0.2)


@pytest.mark.parametrize("per_minute", [6, 12, 20])
def test_a_heartbeat_on_the_breathing_is_not_counted(per_minute):
    x = quiet(per_minute) + 0.15 * np.sin(2 * np.pi * 1.2 * seconds(120))
    assert len(peaks(x)) == 2 * per_minute


@pytest.mark.parametrize(("first", "then", "depth"), [(6, 48, 1), (48, 6, 1), (12, 36, 0.3)])
def test_a_change_of_pace_is_followed(first, then, depth):
    found_s = peaks(np.r_[quiet(first), depth * quiet(then, 30)])
    assert [(found_s < 120).sum(), (found_s > 120).sum()] == [2 * first, then // 2]


@pytest.mark.parametrize("gain", [0.12, 0.3, 8])
def test_a_step_in_depth_is_followed(gain):
    found_s = peaks(np.r_[quiet(15), gain * quiet(15)])
    assert len(found_s) >= 59  # the shallow breath next to the step may be taken for a ripple
    assert len(match_events(2 + 4 * np.arange(60), found_s, 0.1)) == len(found_s)


def test_a_sigh_a_spike_and_a_slipped_belt_hide_no_breath_nearby():
    x = quiet(15, 180)
    x[1000:1100] *= 6
    x[2200] = 300
    x[3300:] -= 20
    true_s, found_s = 2 + 4 * np.arange(45), peaks(x)
    assert len(match_events(true_s, found_s, 0.3)) == 45
    assert len(found_s) <= 46  # the spike


@pytest.mark.parametrize("slope", [-0.5, 0.5])
def test_drift_that_outruns_the_exhalation_hides_no_breath(slope):
    x, true_s = speech(12, np.random.default_rng(0))
    times = np.arange(len(x)) / RATE
    np.testing.assert_allclose(peaks(x + slope * times + np.sin(times / 30)), true_s, atol=0.15)


@pytest.mark.parametrize("pause_s", [10, 40, 120])
@pytest.mark.parametrize("heart_hz", [1.0, 1.4])
def test_an_apnoea_has_no_breaths(pause_s, heart_hz):
    x = np.r_[quiet(15, 60), np.zeros(pause_s * RATE), quiet(15, 60)]
    x += 0.05 * np.sin(2 * np.pi * heart_hz * np.arange(len(x)) / RATE)
    x += 0.01 * noise(len(x), np.random.default_rng(0))
    true_s = np.r_[2:60:4, 62 + pause_s : 120 + pause_s : 4]
    np.testing.assert_allclose(peaks(x), true_s, atol=0.6)


@pytest.mark.parametrize("hold_s", [6, 30])
def test_a_held_breath_is_one_inhalation_that_ends_where_the_hold_begins(hold_s):
    x = np.r_[quiet(15, 42), np.ones(hold_s * RATE), quiet(15, 42)[::-1]]
    found_s = peaks(x + 0.02 * noise(len(x), np.random.default_rng(0)))
    assert len(found_s) == 21
    assert found_s[10] == pytest.approx(42, abs=0.6)


def test_a_clipped_breath_peaks_in_the_middle_of_its_top():
    np.testing.assert_allclose(peaks(quiet(12).clip(max=0.6)), 2.5 + 5 * np.arange(24), atol=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_noise_or_a_heartbeat_alone_is_no_breathing(seed):
    rng = np.random.default_rng(seed)
    assert len(peaks(rng.standard_normal(3000))) == 0
    assert len(peaks(noise(3000, rng))) == 0
    assert len(peaks(quiet(80) + 0.05 * noise(3000, rng))) == 0


@pytest.mark.parametrize("decay_s", [3, 30])
def test_a_falling_curve_has_no_breath(decay_s):
    assert len(peaks(np.exp(-seconds(90) / decay_s))) == 0


@pytest.mark.parametrize("gap_s", [0.4, 1, 2.5, 9])
@pytest.mark.parametrize("missing", [np.nan, np.inf])
def test_no_breath_is_invented_wherever_a_gap_falls(gap_s, missing):
    true_s = 2 + 4 * np.arange(15)
    for start_s in np.arange(20, 24, 0.2):
        x = quiet(15, 60) + 0.01 * noise(1500, np.random.default_rng(0))
        x[round(start_s * RATE) : round((start_s + gap_s) * RATE)] = missing
        events = breath_events(Signal(x, RATE))
        assert len(match_events(true_s, events.end_s, 0.45)) == len(events)
        assert not ((events.start_s < start_s + gap_s - 0.05) & (events.end_s > start_s)).any()
        assert len(events) >= ((true_s < start_s - 0.7) | (true_s > start_s + gap_s + 1)).sum()


@pytest.mark.parametrize("rate", [25, 500])
def test_single_lost_samples_cost_no_breath(rate):
    x = -np.cos(2 * np.pi * np.arange(60 * rate) / (4 * rate))
    x[np.random.default_rng(0).random(len(x)) < 0.05] = np.nan
    ends_s = breath_events(Signal(x, rate)).end_s
    np.testing.assert_allclose(ends_s, 2 + 4 * np.arange(15), atol=0.15)


@pytest.mark.parametrize("duration_s", [3, 4.1, 6, 10])
@pytest.mark.parametrize("noise_sd", [0, 0.02])
def test_an_utterance_has_one_breath_or_none(duration_s, noise_sd):
    times = seconds(duration_s)
    falling = -0.2 * times + noise_sd * noise(len(times), np.random.default_rng(0))
    assert len(peaks(falling)) == 0
    for peak_s in (0.8, duration_s / 2, duration_s - 0.8):
        x = falling + np.interp(times, [peak_s - 0.5, peak_s], [0, 1])
        events = breath_events(Signal(x, RATE))
        np.testing.assert_allclose(events, [[peak_s - 0.5, peak_s]], atol=0.25)


@pytest.mark.parametrize(("gain", "offset"), [(1e-30, 0), (1e30, 0), (1, 1e8), (1e-3, -5)])
def test_units_do_not_matter(gain, offset):
    rng = np.random.default_rng(0)
    x, _ = speech(15, rng)
    x += 0.05 * noise(len(x), rng)
    np.testing.assert_allclose(peaks(gain * x + offset), peaks(x), atol=0.041)


@pytest.mark.parametrize("detector", ["adaptive", "ampd"])
def test_any_short_or_broken_signal_gives_ordered_events_inside_it(detector):
    rng = np.random.default_rng(0)
    for _ in range(300):
        length, rate = int(2 ** rng.uniform(0, 11)), rng.choice([1, 3.90625, 25, 31.25, 62.5, 128])
        x = rng.standard_normal(length).cumsum().round(rng.integers(2))
        x[rng.random(length) < rng.choice([0, 0.1, 0.7])] = np.nan
        signal = Signal(x, rate, rng.choice([0, 0.013, -4]))
        events = breath_events(signal, detector)
        assert (events.start_s < events.end_s).all()
        assert (
            np.diff(np.r_[signal.start_s, events.to_numpy().ravel(), signal.end_s]) > -1e-9
        ).all()


def test_the_detector_needs_no_heavy_import():
    code = (
        "import sys, numpy; from breathline import Signal, breath_events;"
        "breath_events(Signal(numpy.sin(numpy.arange(500) / 16), 25));"
        "print({'torch', 'numba', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("fifth", range(5))
def test_a_real_belt_is_followed_when_a_fifth_of_it_plays_faster(real_data, fifth):
    belt = read_belt(real_data / "belt_files/long_drifting.wav")
    parts = np.array_split(belt.samples, 5)
    start_s, length_s = fifth * belt.duration_s / 5, belt.duration_s / 5
    usual = breath_events(belt).end_s.between(start_s, start_s + length_s).sum()
    parts[fifth] = scipy.signal.resample_poly(parts[fifth], 2, 5, padtype="line")
    ends_s = breath_events(belt.with_samples(np.concatenate(parts))).end_s
    assert usual > 30
    assert ends_s.between(start_s, start_s + length_s / 2.5).sum() == pytest.approx(usual, rel=0.15)


def test_marked_belts_agree_with_their_first_marker(real_data):
    folder, scores, errors = real_data / "marked_belts", [], []
    for row in pd.read_csv(folder / "index.csv").itertuples():
        belt, marks = read_belt(folder / row.belt), pd.read_csv(folder / row.peaks)
        true_s, found_s = marks.peak_s[marks.marker == 1], breath_events(belt).end_s
        scores.append(f1(true_s, found_s, 0.6))
        errors.append(abs(len(found_s) - len(true_s)) * 60 / belt.duration_s)
    assert np.mean(scores) >= 0.92
    assert np.mean(errors) <= 0.4
