import numpy as np
import pytest
import soundfile

from breathline.dsp.phonation import DESCRIPTORS, describe_phonation, find_phonations, voice_track
from breathline.dsp.pitch import VOICED, track_pitch
from breathline.dsp.signal import Signal
from breathline.studies.spirometry.simulators import vowels

RATE = 16000


def held(duration_s, pitch_hz=150.0, db_per_s=0.0, semitones_per_s=0.0, harmonics=range(1, 9)):
    times = np.arange(round(duration_s * RATE)) / RATE
    phase = 2 * np.pi * np.cumsum(pitch_hz * 2 ** (semitones_per_s * times / 12)) / RATE
    return 0.1 * sum(np.sin(k * phase) / k for k in harmonics) * 10 ** (db_per_s * times / 20)


def noise(duration_s, level=1e-3):
    return level * np.random.default_rng(0).standard_normal(round(duration_s * RATE))


def joined(*parts, start_s=0.0):
    return Signal(np.concatenate(parts).astype(np.float32), RATE, start_s)


@pytest.mark.parametrize("pitch_hz", [65, 110, 233, 440, 580])
@pytest.mark.parametrize("harmonics", [range(1, 9), range(2, 6)], ids=["whole", "no fundamental"])
def test_pitch_of_a_harmonic_tone(pitch_hz, harmonics):
    track = track_pitch(joined(held(0.5, pitch_hz, harmonics=harmonics))).crop(0.05, 0.45)
    np.testing.assert_allclose(track.samples[:, 0], pitch_hz, rtol=0.005)
    assert track.samples[:, 1].min() > 0.9


@pytest.mark.parametrize("level", [0.0, 0.1])
def test_noise_and_silence_are_unvoiced(level):
    track = track_pitch(joined(noise(1, level))).samples
    assert np.isfinite(track).all()
    assert track[:, 1].max() < VOICED


@pytest.mark.parametrize("gain", [0.03, 3.0])
def test_vowels_are_found_among_a_click_a_word_and_a_breath(gain):
    audio = joined(
        *(noise(0.5), noise(0.01, 0.9), noise(0.49), held(0.4), noise(0.6)),
        *(noise(0.9, 0.01), noise(0.1), held(4, db_per_s=-5), noise(1)),
        *(held(1), noise(0.15), held(1.85), noise(0.5), noise(2, 0.05), noise(0.5)),
        start_s=10,
    )
    found = find_phonations(audio.with_samples(audio.samples * gain))
    np.testing.assert_allclose(found, [[13, 17], [18, 21]], atol=0.03)


def test_mains_hum_is_no_vowel():
    hum = 0.03 * held(5, 100)
    found = find_phonations(joined(hum + np.concatenate([noise(1), held(3), noise(1)])))
    np.testing.assert_allclose(found, [[1, 4]], atol=0.03)


def test_a_recording_that_is_cut_to_the_vowel_is_kept_whole():
    np.testing.assert_allclose(find_phonations(joined(held(3, db_per_s=-6))), [[0, 3]], atol=0.02)


def test_a_whisper_is_found_by_its_level():
    found = find_phonations(joined(noise(1), noise(2, 0.05), noise(1)))
    np.testing.assert_allclose(found, [[1, 3]], atol=0.03)


@pytest.mark.parametrize("samples", [np.zeros(RATE), np.full(RATE, 0.2), held(0.1), np.zeros(0)])
def test_silence_and_scraps_hold_no_phonation(samples):
    assert find_phonations(joined(samples)).shape == (0, 2)


def test_simulated_vowels_are_found_where_they_were_put():
    rng = np.random.default_rng(1)
    for vowel in ["a", "i", "u", "ei", "ou"] * 2:
        samples, span = vowels.record(vowels.draw_person(rng, patients=0.6), vowel, rng)
        np.testing.assert_allclose(find_phonations(joined(samples)), [span], atol=0.05)


def test_real_vowels_are_found_in_added_room_noise(real_data):
    errors_s = []
    for path in sorted((real_data / "vowels").glob("*.flac")):
        vowel, _ = soundfile.read(path)  # published cut to the phonation
        samples = np.pad(vowel, RATE)
        found = find_phonations(joined(samples + noise(len(samples) / RATE, vowel.std() / 20)))
        errors_s.append(np.abs(found[[0, -1], [0, 1]] - [1, 1 + len(vowel) / RATE]).max())
    print(f"{np.sum(np.array(errors_s) < 0.05)} of {len(errors_s)} vowels within 50 ms")
    assert len(errors_s) > 100
    assert np.mean(np.array(errors_s) < 0.05) > 0.95


@pytest.mark.parametrize("gain", [1.0, 0.05])
def test_descriptors_recover_a_known_decline(gain):
    voice = voice_track(joined(gain * held(5, 200, db_per_s=-2, semitones_per_s=-0.4)))
    found = dict(zip(DESCRIPTORS, describe_phonation(voice), strict=True))
    assert found.pop("harmonicity_db") > 20
    assert found == pytest.approx(
        {
            "log_duration": np.log(5),
            "level_slope_db_per_s": -2,
            "level_change_db": -10,
            "pitch_semitones": 11,
            "pitch_slope_semitones_per_s": -0.4,
            "pitch_change_semitones": -2,
        },
        rel=0.02,
    )
