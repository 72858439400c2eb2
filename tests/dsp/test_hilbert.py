import numpy as np
import pytest
from scipy import signal

from breathline.dsp.emd import emd
from breathline.dsp.hilbert import hilbert_spectrum, instantaneous, normalised

RATE = 8000
T = np.arange(RATE) / RATE


@pytest.mark.parametrize("step", [1, 8, 50])
def test_a_chirp_gives_back_its_frequency_and_envelope(step):
    envelope = 1 + 0.5 * np.sin(2 * np.pi * 3 * T)
    x = envelope * signal.chirp(T, 100, 1, 500) + 0.4 * T
    magnitude, frequency, _ = instantaneous(emd(x), RATE, step)[:, 0]
    inner = slice(800 // step, -800 // step)
    np.testing.assert_allclose(frequency[inner], (100 + 400 * T)[::step][inner], rtol=0.03)
    np.testing.assert_allclose(magnitude[inner], envelope[::step][inner], rtol=0.03)


def test_all_three_equal_scipy_on_noise_whose_phase_also_runs_backwards():
    x = np.random.default_rng(0).standard_normal((3, 2000))
    analytic = signal.hilbert(x)
    phase = np.unwrap(np.angle(analytic))
    found = instantaneous(x, RATE, 7)
    np.testing.assert_allclose(found[0], np.abs(analytic)[:, ::7], atol=1e-4)
    np.testing.assert_allclose(found[1], np.diff(phase)[:, ::7] * RATE / 2 / np.pi, atol=0.2)
    np.testing.assert_allclose(found[2], phase[:, ::7], atol=1e-3)


@pytest.mark.parametrize("count", [1, 2, 3, 101])
def test_an_absent_imf_has_zero_features(count):
    found = instantaneous(normalised(np.zeros((2, count))), RATE)
    np.testing.assert_array_equal(found, np.zeros((3, 2, count)))


@pytest.mark.parametrize("gain", [1, 1e-20])
def test_normalising_leaves_the_carrier(gain):
    carrier = signal.chirp(T, 100, 1, 200)
    imf = gain * carrier * np.exp(2 * np.sin(2 * np.pi * 2 * T))
    np.testing.assert_allclose(normalised(imf[None])[0, 200:-200], carrier[200:-200], atol=0.02)


def test_normalising_a_sudden_swell_keeps_every_sign():
    imf = np.sin(2 * np.pi * 103 * T + 0.1) * np.where(abs(T - 0.5) < 0.01, 1, 1e-3)
    np.testing.assert_array_equal(np.sign(normalised(imf[None])[0]), np.sign(imf))


def test_the_spectrum_holds_a_tones_power_in_its_band():
    magnitude, frequency, _ = instantaneous(2 * np.sin(2 * np.pi * 250 * T)[None], RATE)
    spectrum = hilbert_spectrum(magnitude, frequency, np.arange(0, 500, 100), 10)
    np.testing.assert_allclose(spectrum, np.outer([0, 0, 2, 0], np.ones(10)), atol=1e-3)
