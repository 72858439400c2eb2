import numpy as np
import pytest
import soundfile

from breathline import InputWarning, breath_events, read_belt
from breathline.io.belts.dropouts import find_dropouts

RATE = 50
TIMES = np.arange(60 * RATE) / RATE
WAVE = np.sin(2 * np.pi * TIMES / 4)
NOISE = np.random.default_rng(0).normal(0, 0.004, len(TIMES))


def during(start_s, end_s):
    return (start_s <= TIMES) & (end_s > TIMES)


def test_the_lab_files(lab):
    clean = read_belt(lab / "belt_clean.csv")
    with pytest.warns(InputWarning, match="drops out 2 time"):
        padded = read_belt(lab / "belt_zero_padded.csv")
    zeros = np.loadtxt(lab / "belt_zero_padded.csv", delimiter=",")[:, 1] == 0
    np.testing.assert_array_equal(padded.samples, np.where(zeros, np.nan, clean.samples))
    assert {len(breath_events(clean)), len(breath_events(padded))} <= {7, 8}


@pytest.mark.parametrize("fill", [0, -32768, 65535])
@pytest.mark.parametrize("span_s", [(0, 0.02), (10, 10.02), (10.5, 11), (20, 55), (57, 60)])
def test_zeros_and_rails(fill, span_s):
    lost = during(*span_s)
    samples = np.where(lost, fill, np.round(2000 + 900 * (WAVE + NOISE)))
    np.testing.assert_array_equal(find_dropouts(samples, RATE), lost)


def test_two_kinds_of_fill_in_one_belt():
    samples = np.select([during(5, 6), during(30, 30.1)], [0, 4095], 2000 + 90 * WAVE)
    np.testing.assert_array_equal(find_dropouts(samples, RATE), during(5, 6) | during(30, 30.1))


def test_zeros_whose_edges_were_smoothed():
    gain = np.interp(TIMES, [10, 10.1, 11, 11.1], [1, 0, 0, 1])
    np.testing.assert_array_equal(find_dropouts(gain * (27000 + 100 * WAVE), RATE), gain < 0.999)


def test_zeros_inside_the_range_of_the_belt():
    lost = during(10.7, 11.1)
    np.testing.assert_array_equal(find_dropouts(np.where(lost, 0, WAVE + NOISE), RATE), lost)


@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize("span_s", [(10.3, 11), (10, 14), (9, 11), (9, 17), (50.5, 60)])
def test_a_held_value(span_s, noise):
    lost, live = during(*span_s), WAVE + noise * NOISE
    found = find_dropouts(np.where(lost, live[lost][0], live), RATE)
    assert found[lost].all()
    assert found.sum() <= lost.sum() + 1


@pytest.mark.parametrize(
    "samples",
    [
        np.clip(WAVE + NOISE, -0.5, 0.5),
        np.clip(np.sin(2 * np.pi * TIMES / 10), -2, 0.4),
        np.maximum(WAVE, 0),
        np.round(4 * WAVE),
        np.round(8 * np.sin(2 * np.pi * TIMES / 20)),
        np.round(10 * np.where(during(20, 32), 0, WAVE)),
        np.repeat(WAVE[::25], 25),
        np.sign(WAVE),
        TIMES % 4,
        np.zeros(100),
        NOISE,
    ],
    ids=["clipped", "slow and clipped", "rests at 0", "coarse", "slow and coarse", "coarse apnoea",
         "slow channel", "square", "sawtooth", "flat", "noise"],
)  # fmt: skip
def test_what_is_flat_in_a_live_belt_is_kept(samples):
    assert not find_dropouts(samples, RATE).any()


def test_a_dropout_is_not_mixed_into_a_sum_or_into_uneven_neighbours(write):
    times = TIMES + np.random.default_rng(1).uniform(0, 0.008, len(TIMES))
    chest = 100 + np.sin(2 * np.pi * times / 4)
    rows = map("{},{},{}".format, times, np.where(during(20, 22), 0, chest), chest)
    with pytest.warns(InputWarning, match="first at 20.0"):
        belt = read_belt(write("\n".join(["time,a,b", *rows])), channel="a+b")
    assert np.nanmin(belt.samples) >= 198
    assert np.isnan(belt.samples).sum() == pytest.approx(100, abs=3)


def test_a_belt_at_an_audio_rate(tmp_path):
    samples = 0.5 + 0.1 * np.sin(np.arange(160_000) / 5000)
    samples[30_003:50_005] = 0
    soundfile.write(tmp_path / "a.wav", samples, 8000)
    with pytest.warns(InputWarning, match="drops out 1 time"):
        np.testing.assert_array_equal(np.isnan(read_belt(tmp_path / "a.wav").samples), samples == 0)


def test_real_belts_have_none_however_coarsely_they_are_stored(real_data):
    paths = [*real_data.glob("marked_belts/*.flac"), real_data / "speech_with_belt/belt.wav"]
    assert len(paths) == 28
    for path in paths:
        belt = read_belt(path)
        assert not np.isnan(belt.samples).any()
        slow = belt.samples[:: round(belt.rate / 25)]
        for steps in (16, 64):
            assert not find_dropouts(np.round(steps * slow / np.ptp(slow)), 25).any(), (path, steps)
