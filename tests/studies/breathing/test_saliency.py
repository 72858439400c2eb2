import numpy as np
import scipy.stats

from breathline.studies.breathing.saliency import most_salient, saliency


def test_saliency_equals_equations_2_and_3():
    rng = np.random.default_rng(0)
    belt = rng.standard_normal(600)
    frames = (
        1000
        + rng.standard_normal((600, 7)) @ rng.standard_normal((7, 7))
        + np.outer(belt, range(7))
    )

    def absolute_r(a, b):
        return abs(scipy.stats.pearsonr(a, b)[0])

    w = [absolute_r(frames[:, k], belt) for k in range(7)]
    gamma = [
        sum(w[j] * absolute_r(frames[:, k], frames[:, j]) for j in range(7) if j != k) / 6
        for k in range(7)
    ]
    gap = (rng.standard_normal((9, 7)), np.full(9, np.nan))
    blocks = [gap, *zip(np.split(frames, [50, 333]), np.split(belt, [50, 333]), strict=True)]
    np.testing.assert_allclose(saliency(blocks), np.add(w, gamma), rtol=1e-9)


def test_a_constant_dimension_is_the_first_to_go():
    belt = np.arange(20.0)
    scores = saliency([(np.c_[belt % 3, np.ones(20), belt, -belt], belt)])
    assert most_salient(scores, 75).tolist() == [0, 2, 3]
    assert most_salient(scores, 50).tolist() == [2, 3]
