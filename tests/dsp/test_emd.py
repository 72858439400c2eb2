import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PyEMD import EMD
from scipy.signal import argrelextrema

from breathline.dsp.emd import decompose, emd, emd_many
from breathline.errors import InputError
from breathline.io.audio import read_audio

QUICK = settings(deadline=None, max_examples=150, derandomize=True, database=None)
INTEGERS = arrays(np.int16, st.integers(0, 300), elements=st.integers(-32768, 32767))


def noise(count, seed=0):
    return np.random.default_rng(seed).standard_normal(count)


def pyemd(x, imfs, sifts):
    reference = EMD(FIXE=sifts, range_thr=0, total_power_thr=0)
    reference.emd(x, max_imf=imfs)
    return reference.get_imfs_and_residue()[0]


@pytest.mark.parametrize("count", [*range(5, 40), 63, 64, 65, 66, 128, 129, 130, 193, 2000])
def test_every_sample_equals_pyemd_at_lengths_around_the_word_size(count):
    x = noise(count, seed=count)
    expected = pyemd(x, 3, 4)
    found = emd(x, 3, 4)
    np.testing.assert_allclose(found[: len(expected)], expected, atol=1e-9)
    assert not found[len(expected) :].any()


def test_plateaus_count_at_their_middle_as_in_pyemd():
    x = np.r_[0.1, 0.2, 0.3, np.repeat(noise(300), np.arange(300) % 5 + 1), 0.3, 0.2, 0.1]
    np.testing.assert_allclose(emd(x, 1, 1), pyemd(x, 1, 1), atol=1e-9)


def test_a_real_breath_at_48_khz_agrees_with_pyemd(real_data):
    labels = next(p for p in sorted(real_data.glob("labelled_breaths/*_*.txt")) if p.read_text())
    start_s = float(labels.read_text().split()[0])
    audio = read_audio(labels.with_suffix(".flac"), 48_000).crop(start_s, start_s + 0.6)
    x = audio.samples.astype(float)
    for ours, theirs in zip(emd(x)[:4], pyemd(x, 4, 10), strict=True):
        assert np.corrcoef(ours[2000:-2000], theirs[2000:-2000])[0, 1] > 0.99


@QUICK
@given(INTEGERS | arrays(float, st.integers(0, 300), elements=st.floats(-1e100, 1e100)))
def test_imfs_and_residue_give_back_the_signal(x):
    before = x.copy()
    imfs, residue = decompose(x)
    assert imfs.shape == (9, len(x))
    scale = np.abs(x.astype(float)).max(initial=0)
    np.testing.assert_allclose(imfs.sum(axis=0) + residue, x, rtol=0, atol=1e-9 * scale + 1e-300)
    np.testing.assert_array_equal(x, before)


def test_what_is_left_of_noise_is_a_trend():
    imfs, residue = decompose(noise(4000), max_imfs=20)
    assert not imfs[-1].any()
    assert sum(len(argrelextrema(residue, side)[0]) for side in (np.less, np.greater)) <= 3


def test_two_tones_come_apart():
    t = np.arange(8000) / 8000
    high, low = np.sin(2 * np.pi * 410 * t), 2 * np.sin(2 * np.pi * 37 * t)
    np.testing.assert_allclose(
        emd(high + low)[:2, 800:-800], np.c_[high, low].T[:, 800:-800], atol=0.05
    )


@pytest.mark.parametrize("gain", [0.01, 0.001, -1, 32767, 1e-200, 1e200])
@pytest.mark.parametrize("sifts", [10, None])
@pytest.mark.parametrize(
    "x",
    [noise(3000), np.round(3 * noise(3000)), np.clip(np.convolve(noise(3000), np.ones(30)), -1, 1)],
    ids=["noise", "integers", "clipped"],
)
def test_gain_does_not_change_the_result(x, sifts, gain):
    np.testing.assert_allclose(emd(gain * x, sifts=sifts) / gain, emd(x, sifts=sifts), atol=1e-6)


@pytest.mark.parametrize("gain", [1, 0.001])
def test_the_back_ends_agree_at_any_gain(gain):
    x = gain * noise(1000)
    np.testing.assert_allclose(emd(x, 6, backend="pyemd"), emd(x, 6), atol=1e-9 * gain)


@QUICK
@given(INTEGERS)
def test_integers_are_treated_as_their_values(x):
    np.testing.assert_array_equal(emd(x), emd(x.tolist() or np.empty(0)))


@pytest.mark.parametrize("backend", ["numba", "pyemd"])
@pytest.mark.parametrize("x", [[], [1], [1, 2], [0, 1, 0, 1], [0] * 99, [7] * 99, range(99)])
def test_silence_trends_and_very_short_input_have_no_modes(x, backend):
    imfs, residue = decompose(x, backend=backend)
    np.testing.assert_array_equal(imfs, np.zeros((9, len(x))))
    np.testing.assert_allclose(residue, x)


def test_a_square_wave_is_one_mode_and_its_offset_is_the_residue():
    wave = np.tile(np.repeat([1.0, -1.0], 70), 10)
    imfs, residue = decompose(wave + 0.3)
    np.testing.assert_allclose(imfs[0], wave, atol=1e-12)
    assert not imfs[1:].any()
    np.testing.assert_allclose(residue, 0.3)


def test_the_convergence_rule_stops_at_the_first_small_sift():
    x = noise(1500)
    stages = [x, *(pyemd(x, 1, sifts)[0] for sifts in range(1, 12))]
    change = np.sum(np.diff(stages, axis=0) ** 2, axis=1) / np.sum(np.square(stages[:-1]), axis=1)
    sifts = 1 + np.flatnonzero(change < 0.002)[0]
    assert sifts > 2
    np.testing.assert_allclose(emd(x, 1, None, tolerance=0.002)[0], stages[sifts], atol=1e-9)


def test_threads_change_nothing():
    signals = [noise(3000 + seed, seed) for seed in range(12)]
    for found, x in zip(emd_many(signals, threads=3, max_imfs=5), signals, strict=True):
        np.testing.assert_array_equal(found, emd(x, 5))


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([0, 1, np.nan], {}, "NaN.*sample 2"),
        ([np.inf] * 50, {"backend": "pyemd"}, "infinity"),
        (np.zeros((50, 2)), {}, "one channel"),
        ([1j, 2], {}, "real numbers"),
        ([0, 1], {"max_imfs": 0}, "max_imfs"),
        ([0, 1], {"sifts": 2.5}, "sifts"),
        ([0, 1], {"tolerance": 0}, "tolerance"),
        ([0, 1], {"backend": "c"}, "numba or pyemd"),
    ],
)
def test_bad_input_is_refused(x, options, message):
    with pytest.raises(InputError, match=message):
        emd(x, **options)


def test_a_missing_pyemd_names_the_right_distribution(monkeypatch):
    monkeypatch.setitem(sys.modules, "PyEMD", None)
    with pytest.raises(InputError, match="pip install EMD-signal"):
        emd(noise(50), backend="pyemd")
