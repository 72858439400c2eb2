import numpy as np
import pandas as pd
import pytest
from scipy import stats

from breathline.corpora.prepared import Recording
from breathline.dsp import augment
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import log_mel
from breathline.features.cache import Item
from breathline.features.takes import Take, as_take, boundaries, boundary_problems, cut_chunks
from breathline.options import pick

TIMES = np.arange(6 * 16000) / 16000
VOWEL = Signal((0.2 * np.sin(2 * np.pi * 150 * TIMES) * (abs(TIMES - 3) < 2)).astype("f"), 16000)


def recording(events=None, audio=VOWEL, **labels):
    frame = events and pd.DataFrame(events, columns=["start_s", "end_s", "label"])
    return Recording("r", "s", audio, labels, events=frame, origin="row 2")


@pytest.mark.parametrize(
    ("given", "asked", "expected"),
    [
        (recording(), "auto", [[1, 5]]),
        (recording(start_s="0", end_s="6"), "auto", [[0, 6]]),
        (recording(start_s="0"), "auto", [[1, 5]]),
        (recording(start_s="0", end_s="6"), "detect", [[1, 5]]),
        (recording([(2, 3, "x")], start_s="0", end_s="6"), "auto", [[2, 3]]),
        (recording([(0, 1, "breath"), (2, 9, "x"), (3, 3, "pop")]), "auto", [[2, 6]]),
        (recording([(1, 2, "a"), (2, 3, "i"), (4, 5, "a")], vowel="a"), "auto", [[1, 2], [4, 5]]),
        (recording([(0, 1, "breath")]), "auto", [[1, 5]]),
        (recording([(2, 3, "x")]), "manifest", [[0, 6]]),
    ],
)
def test_boundaries_come_from_labels_then_the_manifest_then_the_audio(given, asked, expected):
    np.testing.assert_allclose(boundaries(given, asked), expected, atol=0.02)
    assert boundary_problems([given], asked) == []


@pytest.mark.parametrize(
    ("given", "asked", "words"),
    [
        (recording(audio=Signal(np.zeros(16000), 16000)), "auto", "no sustained sound"),
        (recording([(1, 5, "breath")]), "labels", "breath_labels"),
        (recording(audio=VOWEL.crop(2, 2.1), start_s="2", end_s="2.1"), "auto", "shorter than"),
    ],
)
def test_a_recording_without_a_phonation_is_named(given, asked, words):
    [message] = boundary_problems([given], asked)
    assert message.startswith("row 2: ")
    assert words in message


def test_boundaries_follow_a_copy_at_another_speed():
    item = Item(recording([(2, 4, "a")]), (Signal(np.zeros((300, 1)), 100),), "fast", speed=2.0)
    [phonation] = as_take(item, "auto").phonations
    assert (phonation.start_s, phonation.end_s) == pytest.approx((1, 2))


def counting(*lengths):
    phonations = tuple(Signal(np.arange(n, dtype="f")[:, None], 100) for n in lengths)
    return Take(recording(), phonations)


@pytest.mark.parametrize(("frames", "count"), [(101, 1), (120, 1), (121, 2), (801, 36)])
def test_chunks_of_101_frames_start_every_20(frames, count):
    chunks = cut_chunks([counting(frames)], 1.0, 0.2)
    expected = 20 * np.arange(count)[:, None] + np.arange(101)
    np.testing.assert_array_equal(chunks[np.arange(len(chunks))][..., 0], expected)


def test_a_phonation_shorter_than_a_chunk_is_mirrored():
    [chunk] = cut_chunks([counting(40)], 1.0, 0.2)
    assert chunk.ravel().tolist() == [*range(40), *range(39, -1, -1), *range(21)]


def test_each_phonation_gives_as_many_training_chunks():
    takes = [counting(801), counting(125, 101)]
    chunks = cut_chunks(takes, 1.0, 0.2, draw=(10, np.random.default_rng(0)))
    starts = chunks[np.arange(30)][:, 0, 0]
    assert chunks.owners.tolist() == [0] * 10 + [1] * 20
    assert len(set(starts[:10])) == 10
    assert sorted(starts[10:20]) == [0] * 5 + [20] * 5


def test_a_second_of_audio_is_the_papers_chunk(demo_config):
    entry = demo_config().features["logmel80"]
    mel = log_mel(VOWEL.crop(2, 3), entry["bands"], entry["window_s"], entry["hop_s"])
    assert mel.samples.shape == (101, 80)


def augmented(settings, seed=0):
    options = pick(augment.Options, settings)
    return augment.augment(VOWEL, options, np.random.default_rng(seed))[0].samples.astype(float)


def snr_db(clean, noisy):
    return 10 * np.log10(np.sum(clean**2) / np.sum((noisy - clean) ** 2))


@pytest.mark.parametrize("asked_db", [5, 17.5, 40])
@pytest.mark.parametrize("name", ["vowel_noise", "vowel_reverb_noise"])
def test_the_noise_is_uniform_and_has_the_snr_asked_for(demo_config, name, asked_db):
    settings = demo_config().augmentations[name]
    dry = augmented(settings | {"snr_db": None})
    noisy = augmented(settings | {"snr_db": [asked_db, asked_db]})
    assert snr_db(dry, noisy) == pytest.approx(asked_db, abs=0.01)
    assert stats.kurtosis(noisy - dry) == pytest.approx(-1.2, abs=0.03)


def test_the_snr_is_drawn_from_5_to_40_db(demo_config):
    settings = demo_config().augmentations["vowel_noise"]
    drawn = [snr_db(VOWEL.samples, augmented(settings, seed)) for seed in range(60)]
    assert 5 <= min(drawn) < 10
    assert 35 < max(drawn) <= 40


def test_the_room_rings_on_after_the_vowel_and_not_before(demo_config):
    wet = Signal(augmented(demo_config().augmentations["vowel_reverb"]), 16000)
    assert wet.crop(5.01, 5.1).samples.std() > 1e-3
    assert wet.crop(0, 0.99).samples.std() < 1e-5
