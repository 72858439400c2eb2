"""Expected figures come from scipy, from paper, or from a population whose truth is known."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from made_up_scores import POPULATIONS, auc, coverage, mean, scores_of, share

from breathline.scoring.intervals import estimate, over_seeds, resamples

EVEN = np.array([0.1, 0.3, 0.45, 0.55, 0.7, 0.9])


@pytest.mark.parametrize("population", POPULATIONS, ids=lambda p: p.__name__)
def test_six_speakers_intervals_hold_the_truth(population):
    """benchmarks/interval_coverage.py draws more corpora, and other numbers of speakers."""
    assert coverage(population, 6, 400 if population is auc else 700, seed=0) >= 0.93


def test_scores_without_skew_get_students_interval():
    expected = scipy.stats.ttest_1samp(EVEN, 0).confidence_interval()
    assert estimate(scores_of(EVEN), mean).tolist() == pytest.approx([0.5, *expected])


def test_skew_widens_the_long_side_alone():
    values = np.array([0, 0, 0.1, 0.1, 0.2, 1])
    low, high = scipy.stats.ttest_1samp(values, 0).confidence_interval()
    t, skew = scipy.stats.t.ppf(0.975, 5), scipy.stats.skew(values, bias=False)
    further = scipy.stats.sem(values) * skew * (2 * t**2 + 1) / (6 * np.sqrt(6))
    assert estimate(scores_of(values), mean)[1:].tolist() == pytest.approx([low, high + further])
    assert estimate(scores_of(-values), mean)[1:].tolist() == pytest.approx([-high - further, -low])


def test_an_interval_stays_within_what_its_measure_can_be():
    values = np.array([0.6, 1, 1, 1, 1, 1])
    assert estimate(scores_of(values), mean).high > 1
    assert estimate(scores_of(values), mean, "f1").high == 1
    assert estimate(scores_of(1 - values), mean, "mae").low == 0


@pytest.mark.parametrize("speakers", [1, 2, 4])
def test_under_five_speakers_there_is_none_however_many_recordings_they_have(speakers):
    found = estimate(scores_of(np.arange(40.0), np.arange(40) % speakers), mean)
    assert found.isna().tolist() == [False, True, True]
    assert estimate(scores_of(np.arange(40.0), np.arange(40) % 5), mean).notna().all()


def test_speakers_without_a_value_do_not_count():
    assert np.isnan(estimate(scores_of([0.2, 0.3, *[np.nan] * 12]), mean).low)
    padded = estimate(scores_of([*EVEN, *[np.nan] * 12]), mean)
    assert padded.tolist() == pytest.approx(estimate(scores_of(EVEN), mean).tolist())


def test_a_speaker_whose_score_is_the_mean_counts():
    assert estimate(scores_of([1, 2, 3, 4, 5.0]), mean).notna().all()


@pytest.mark.parametrize("right", [0, 8])
def test_a_perfect_share_gets_the_exact_binomial_bound(right):
    expected = scipy.stats.binomtest(6 * right, 48).proportion_ci()
    found = share("sensitivity", np.full(6, right), np.full(6, 8))
    assert found[1:].tolist() == pytest.approx(list(expected))


def test_thousands_of_speakers_are_left_out_in_groups():
    values = np.random.default_rng(0).standard_normal(5000)
    assert resamples(range(5000)).shape == (1001, 5000)
    found = estimate(scores_of(values), mean)
    assert (found.high - found.low) / 2 == pytest.approx(1.96 * scipy.stats.sem(values), rel=0.1)


def test_seeds_and_speakers_add_in_squares():
    values = np.array([[0.4, 0.5, 0.6], [0.5, 0.5, 0.5], [0.4, np.nan, 0.6]])
    lows, highs = over_seeds(values, values - 0.2, values + 0.1, np.array([3, 1, 3]))
    reach = [4.302653 * 0.1 / np.sqrt(3), 0, 12.706205 * 0.1]
    assert lows == pytest.approx(0.5 - np.hypot(0.2, reach))
    assert highs == pytest.approx(0.5 + np.hypot(0.1, reach))


def test_a_measure_that_one_speaker_carries_has_no_interval():
    def ratio(scores, draws):
        return mean(scores, draws) / mean(scores.assign(x=[1, 0, 0, 0, 0, 0]), draws)

    assert pd.isna(estimate(scores_of(EVEN), ratio).low)
