import numpy as np
import pytest
from scipy import stats

from breathline.measures.intervals import cough_interval, median_interval


@pytest.mark.parametrize("count", [6, 9, 17, 100])
def test_a_medians_interval_is_scipys(count):
    values = np.random.default_rng(count).lognormal(1, 0.5, count)
    expected = stats.quantile_test(values).confidence_interval(0.95)
    assert median_interval(values) == pytest.approx(tuple(expected), abs=0.0051)
    assert median_interval(values[:5]) == (None, None)


def test_times_on_a_grid_get_an_interval_of_at_least_its_step():
    assert median_interval(np.full(50, 0.4), 0.04) == (0.38, 0.42)


def test_seven_bouts_of_two_get_twice_poissons_exact_interval():
    starts_s = np.add.outer(10.0 * np.arange(7), [0, 0.5]).ravel()
    exact = tuple(2 * stats.chi2.ppf([0.025, 0.975], [14, 16]) / 2 / 0.5)
    assert cough_interval(np.c_[starts_s, starts_s + 0.3], 0.5) == pytest.approx(exact, abs=0.06)


@pytest.mark.parametrize("bouts", [1, 4, 20])
def test_coughs_in_bouts_are_covered(bouts):
    rng, is_covered = np.random.default_rng(bouts), []
    for _ in range(400):
        sizes = 1 + rng.poisson(1.5, rng.poisson(bouts))
        starts_s = np.array([60 * i + 0.5 * k for i, size in enumerate(sizes) for k in range(size)])
        low, high = cough_interval(np.c_[starts_s, starts_s + 0.3], 1.0)
        is_covered.append(low <= 2.5 * bouts <= high)
    assert np.mean(is_covered) > 0.93
