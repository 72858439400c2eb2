"""Belts that are sampled steadily and stamped on arrival."""

import warnings

import numpy as np
import pytest

from breathline import InputWarning, read_belt


def breathing(times):
    return 10 + np.sin(2 * np.pi * 0.3 * times)


def read(write, stamps, values, header=""):
    rows = "".join(f"{1.7e9 + t:.4f},{v:.5f}\n" for t, v in zip(stamps, values, strict=True))
    with warnings.catch_warnings(action="ignore"):
        return read_belt(write(header + rows))


def arrivals(rng, times, most, delay_s):
    """Packets of 1 to `most` samples, each stamped a little after its last sample."""
    lasts = np.cumsum(rng.integers(1, most + 1, len(times))) - 1
    lasts = np.append(lasts[lasts < len(times) - 1], len(times) - 1)
    stamps = np.maximum.accumulate(times[lasts] + rng.exponential(delay_s, len(lasts)))
    return np.repeat(stamps, np.diff(lasts, prepend=-1))


def test_the_lab_file(lab):
    with pytest.warns(InputWarning, match="batches"):
        belt = read_belt(lab / "unix_batches.csv")
    assert (belt.rate, belt.start_s, belt.duration_s) == (20, 0, 30)
    assert (
        belt.samples.tolist() == np.loadtxt(lab / "unix_batches.csv", delimiter=",")[:, 1].tolist()
    )


@pytest.mark.parametrize("seed", range(24))
def test_every_sample_keeps_its_place(write, seed):
    rng = np.random.default_rng(seed)
    rate, most = rng.choice([10, 20, 50]), [1, 2, 3, 8][seed % 4]
    times = np.arange(60 * rate) / rate
    stamps = arrivals(rng, times, most, rng.choice([0.01, 0.03]))
    if seed % 3 == 0:  # the link stalls, then catches up
        stamps = np.where((stamps > 20) & (stamps < 22), 22, stamps)
    belt = read(write, stamps, breathing(times))
    assert belt.rate == pytest.approx(rate, rel=0.002)
    assert not np.isnan(belt.samples).any()
    np.testing.assert_allclose(belt.samples, breathing(belt.times), atol=0.1)


@pytest.mark.parametrize("seed", range(12))
def test_lost_packets_are_a_gap_and_later_samples_keep_their_time(write, seed):
    rng = np.random.default_rng(seed)
    times = np.arange(1200) / 20
    kept = (times < 25) | (times >= 28)
    stamps = np.concatenate([arrivals(rng, part, 4, 0.01) for part in np.split(times[kept], [500])])
    belt = read(write, stamps, breathing(times[kept]))
    assert belt.duration_s == pytest.approx(60, abs=0.06)
    assert np.isnan(belt.crop(25.1, 27.9).samples).all()
    assert np.nanmax(np.abs(belt.samples - breathing(belt.times))) < 0.1


@pytest.mark.parametrize("seed", range(12))
def test_many_small_losses_do_not_add_up_to_a_drift(write, seed):
    rng = np.random.default_rng(seed)
    times, interval_s = np.arange(2250) / 25, rng.choice([0.045, 0.1, 0.15])
    packets = np.ceil(times / interval_s).astype(int)
    stamps = packets * interval_s + rng.exponential(0.005, packets[-1] + 1)[packets]
    kept = (rng.random(packets[-1] + 1) > 0.03)[packets] | (times < 1)
    belt = read(write, stamps[kept], breathing(times[kept]))
    misses = [belt.samples - breathing(belt.times + lag_s) for lag_s in np.arange(-10, 11) / 100]
    assert min(np.sqrt(np.nanmean(np.square(misses), axis=1))) < 0.06  # about 45 ms


def test_jitter_does_not_reorder_samples(write):
    times = np.arange(1500) / 50
    stamps = times + np.random.default_rng(0).uniform(-0.03, 0.03, len(times))
    belt = read(write, stamps, breathing(times))
    assert belt.rate == 50
    np.testing.assert_allclose(belt.samples, breathing(times), atol=1e-4)


def test_batches_at_a_rate_that_changes_follow_their_stamps(write):
    times = np.concatenate([np.arange(600) / 20, 30 + np.arange(750) / 25])
    belt = read(write, np.repeat(times[::5], 5), breathing(times))
    np.testing.assert_allclose(belt.samples, breathing(belt.times), atol=0.02)


def test_batches_on_a_relative_clock_without_a_header(write):
    rows = "".join(f"{i // 4 / 5},{breathing(i / 20):.5f}\n" for i in range(600))
    with pytest.warns(InputWarning, match="batches"):
        belt = read_belt(write(rows))
    assert (belt.rate, len(belt)) == (20, 600)
