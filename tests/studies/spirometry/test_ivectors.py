import csv

import numpy as np
import soundfile
from scipy.linalg import subspace_angles

from breathline.dsp.signal import Signal
from breathline.dsp.spectra import log_mel
from breathline.features import ivectors


def test_one_gaussian_gives_the_posterior_mean_worked_out_on_paper():
    background = ivectors.Background(np.ones(1), np.array([[1.0]]), np.array([[4.0]]))
    # Three frames, whitened offsets 1 + 2 + 3, loading 2: w = 2 * 6 / (1 + 3 * 2²).
    found = ivectors.extract_ivectors(background, np.array([[[2.0]]]), [np.c_[[3.0, 5.0, 7.0]]])
    np.testing.assert_allclose(found, [[12 / 13]])


def test_training_recovers_the_loadings_that_made_the_data():
    rng = np.random.default_rng(0)
    means, truth = 20 * rng.standard_normal((4, 5)), 0.5 * rng.standard_normal((4, 5, 2))
    stretches = [
        (means + truth @ w)[rng.integers(4, size=60)] + rng.standard_normal((60, 5))
        for w in rng.standard_normal((600, 2))
    ]
    background = ivectors.Background(np.full(4, 0.25), means, np.ones((4, 5)))
    found = ivectors.fit_loadings(background, stretches, 2, rng).reshape(20, 2)
    truth = truth.reshape(20, 2)
    assert np.degrees(subspace_angles(found, truth)).max() < 4
    np.testing.assert_allclose(np.linalg.svd(found)[1], np.linalg.svd(truth)[1], rtol=0.1)


def test_ivectors_tell_real_speakers_apart(real_data):
    """Enrol on one chapter and identify 3 s pieces of another, which nothing was trained on."""
    chapters = {}
    with (real_data / "read_speech" / "manifest.csv").open() as manifest:
        for row in csv.DictReader(manifest):
            path = real_data / "read_speech" / row["audio"]
            samples, rate = soundfile.read(path, frames=60 * 16000, dtype="float32")
            frames = ivectors.cepstra(log_mel(Signal(samples, rate), 80, 0.02).samples)
            pieces = frames[: len(frames) // 300 * 300].reshape(-1, 300, frames.shape[1])
            chapters.setdefault(row["speaker"], []).append(pieces)
    rng = np.random.default_rng(0)
    known = np.concatenate([first for first, *_ in chapters.values()])
    background = ivectors.fit_background(np.concatenate(known)[::6], 32, rng)
    loadings = ivectors.fit_loadings(background, known, 40, rng)

    def directions(pieces):
        vectors = ivectors.extract_ivectors(background, loadings, pieces)
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    enrolled = np.stack([directions(first).mean(axis=0) for first, *_ in chapters.values()])
    enrolled /= np.linalg.norm(enrolled, axis=1, keepdims=True)
    right = np.concatenate(
        [
            (directions(pieces) @ enrolled.T).argmax(axis=1) == speaker
            for speaker, (_, *others) in enumerate(chapters.values())
            for pieces in others
        ]
    )
    print(f"{right.mean():.1%} of {len(right)} pieces, among {len(chapters)} speakers")
    assert len(chapters) == 20
    assert right.mean() > 0.5  # chance is 0.05
