"""Boundaries of the measures, worked out on paper or taken from statsmodels."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import adfuller

from breathline import Signal
from breathline.studies.breath_id.scores import confusion
from breathline.studies.breath_id.unit_root import dickey_fuller
from breathline.studies.breathing.fusion import best_lag_s, calibration, fuse
from breathline.studies.cough.scores import best_threshold


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("count", [10, 13, 18, 24, 60, 101])
def test_dickey_fuller_chooses_statsmodels_lags_for_short_signals(count):
    for seed in range(25):
        noise = np.random.default_rng(seed).standard_normal(count + 2)
        x = noise[2:] + 0.9 * noise[1:-1] + 0.5 * noise[:-2]
        statistic, _, lags, used, *_ = adfuller(x)
        assert dickey_fuller(x) == pytest.approx((statistic, lags, used))
    assert dickey_fuller(x[:9]) == pytest.approx((np.nan, 0, 0), nan_ok=True)


def test_a_class_that_is_never_predicted_has_a_column_of_zeros():
    decided = pd.DataFrame({"true": ["a", "b"], "predicted": ["a", "a"]})
    assert confusion(decided).to_numpy().tolist() == [[1, 0], [1, 0]]


def test_a_constant_member_is_calibrated_to_the_mean():
    assert calibration(np.full(3, 2.0), np.array([1.0, 2, 6])) == (0, 3)


def test_fusion_keeps_its_ends_and_prefers_no_lag_that_it_cannot_judge():
    times = np.arange(200) / 25
    fused = fuse([Signal(np.sin(times), 25), Signal(np.sin(times - 0.2), 25)], 0.5)
    assert fused.samples[-1] == pytest.approx((np.sin(7.96) + np.sin(7.76)) / 2)
    short = Signal(np.array([0.0, 1, 3]), 1)
    assert best_lag_s(short, short.with_samples(np.array([0.0, 3, 2])), 3) in (-1, 1)


def test_the_threshold_weighs_both_errors_alike_by_default():
    # F1 is 2/3 for the top one and 4/7 for all five; F2 would be 5/9 and 10/13.
    assert best_threshold(np.array([1, 0, 0, 0, 1]), np.array([9.0, 7, 5, 3, 1])) == 8
