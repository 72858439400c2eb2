import numpy as np
import pytest
import scipy.signal
import torch
import torchaudio

from breathline import Signal
from breathline.dsp import augment
from breathline.dsp.filters import highpass, quick_highpass
from breathline.dsp.spectra import level_db, levelled, log_mel, mel_bank, power_spectrogram
from breathline.features.extract import extract_whole

RNG = np.random.default_rng(0)
NOISE = Signal(0.1 * RNG.standard_normal(12 * 16000).astype(np.float32), 16000)


def tone(hz, seconds=2):
    return Signal(np.sin(2 * np.pi * hz * np.arange(16000 * seconds) / 16000), 16000)


def test_power_spectrogram_equals_scipy():
    window = scipy.signal.get_window("hamming", 400, fftbins=False)
    transform = scipy.signal.ShortTimeFFT(window, 160, 16000, mfft=512)
    expected = transform.spectrogram(NOISE.samples, p0=0, p1=1201).T
    np.testing.assert_allclose(power_spectrogram(NOISE).samples, expected, rtol=2e-3, atol=1e-5)


def test_log_mel_equals_torchaudio():
    transform = torchaudio.transforms.MelSpectrogram(
        16000, 512, 400, 160, n_mels=40, mel_scale="htk", pad_mode="constant",
        window_fn=lambda n: torch.hamming_window(n, periodic=False),
    )  # fmt: skip
    expected = 10 * np.log10(transform(torch.from_numpy(NOISE.samples)).numpy().T)
    np.testing.assert_allclose(log_mel(NOISE).samples, expected, atol=0.01)


def test_the_twentieth_band_peaks_where_the_htk_formula_says():
    peak_hz = np.argmax(mel_bank(16000, 16000, 40)[:, 19])
    assert peak_hz == pytest.approx(700 * ((1 + 8000 / 700) ** (20 / 41) - 1), abs=1)


@pytest.mark.parametrize("samples", range(15995, 16006))
def test_frame_count_around_an_edge(samples):
    assert len(log_mel(Signal(np.zeros(samples), 16000))) == (101 if samples >= 16000 else 100)


def test_the_first_20_bands_are_those_of_the_40():
    both = [extract_whole(NOISE, {"extractor": "logmel", "keep_bands": n}) for n in (20, None)]
    np.testing.assert_array_equal(both[0].samples, both[1].samples[:, :20])


def test_a_full_scale_sine_is_3_db_down_and_levelling_undoes_gain():
    assert np.median(level_db(tone(440)).samples) == pytest.approx(-3.01, abs=0.05)
    quiet = NOISE.with_samples(NOISE.samples / 100)
    np.testing.assert_allclose(levelled(quiet).samples, levelled(NOISE).samples, atol=1e-3)


@pytest.mark.parametrize("kind", ["coloured", "white", "uniform"])
def test_noise_has_the_snr_asked_for(kind):
    added = augment.add_noise(tone(200), 12, RNG, kind).samples - tone(200).samples
    assert 10 * np.log10(0.5 / np.mean(added**2)) == pytest.approx(12, abs=0.01)


@pytest.mark.parametrize(
    ("hz", "low_db", "high_db"), [(60, -99, -40), (1000, -4, -2), (6000, -99, -50)]
)
def test_telephone_band(hz, low_db, high_db):
    assert low_db < np.median(level_db(augment.telephone_band(tone(hz))).samples) < high_db


def test_reverberation_falls_60_db_in_rt60():
    click = Signal(np.r_[1.0, np.zeros(15999)], 16000)
    levels = level_db(augment.reverberate(click, 0.6, 0, RNG))
    slope = np.polyfit(levels.times[5:40], levels.samples[5:40], 1)[0]
    assert -60 / slope == pytest.approx(0.6, rel=0.05)


@pytest.mark.parametrize("count", [100, 2048, 2049, 8000, 70_001])
def test_the_quick_highpass_equals_scipys(count):
    audio = Signal(np.random.default_rng(0).normal(0.3, 0.2, count).astype(np.float32), 16000)
    found = quick_highpass(audio, 50).samples
    np.testing.assert_allclose(found, highpass(audio, 50).samples, atol=2e-6)
