"""Boundaries of the measures, worked out on paper or taken from statsmodels."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import adfuller
from tabled import bursts, signals, take, wave

from breathline import InputError, Signal
from breathline.corpora.references import labelled_breaths
from breathline.scoring import metrics
from breathline.scoring.events import false_spans, match_events, match_spans, overlaps
from breathline.scoring.intervals import with_intervals
from breathline.studies.breath_id.scores import confusion
from breathline.studies.breath_id.unit_root import dickey_fuller
from breathline.studies.breathing.fusion import best_lag_s, calibration, fuse
from breathline.studies.breathing.scores import comparisons, curves, require_references
from breathline.studies.cough.clips import clip_scores
from breathline.studies.cough.scores import best_threshold, breath_reference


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


def test_correlations_need_two_points_and_a_reference_that_moves():
    x, y = np.array([3.0, 5]), np.array([0.0, 2])
    assert metrics.pearson(x, y) == pytest.approx(1)
    assert metrics.ccc(x, y) == pytest.approx(2 / (1 + 1 + 3**2))
    assert np.isnan([metrics.pearson(np.ones(2), np.ones(2)), metrics.ccc(x, np.ones(2))]).all()


def test_events_match_up_to_the_tolerance_and_no_further():
    assert match_events([0.1], [0.4], 0.3).tolist() == [[0, 0]]  # 0.4 - 0.1 > 0.3 in binary
    assert match_events([0, 0.5], [0.5], 0.3).tolist() == [[1, 0]]


def test_spans_that_only_touch_do_not_overlap():
    true_s = np.array([[2, 3], [5, 6], [8, 9.0]])
    found_s = np.array([[1, 2], [2.5, 2.8], [3, 4], [5, 6], [8.5, 10.0]])
    assert match_spans(true_s, found_s).tolist() == [[0, 1], [1, 3], [2, 4]]
    assert overlaps(found_s, true_s).tolist() == [False, True, False, True, True]
    twice_s = np.array([[2, 2.2], [2.3, 2.5]])
    assert match_spans(true_s, twice_s).tolist() == [[0, 0]]


def test_a_detection_may_reach_exactly_the_tolerance():
    spans_s = false_spans(np.array([[2, 3.0]]), np.array([[1, 4.5]]), np.array([[0, 0]]), 1, 5)
    assert spans_s.tolist() == [[4, 4.5]]


def test_a_ratio_over_zero_is_no_figure():
    sums = pd.DataFrame({"errors": [1, -3], "events": [0, 0]})
    assert with_intervals(sums, lambda t: (t.errors / t.events).to_frame()).isna().all(axis=None)


def test_the_shortest_predictions_have_a_rate():
    assert [curve.rate for curve in curves(signals(a=[1.0], b=[1.0, 2])).values()] == [1, 25]


def test_each_recording_is_compared_with_what_it_has():
    breath = [(2, 3, "breath")]
    flat = take("flat", np.full(1500, np.nan), breath)
    recordings = [
        take("bare"),
        take("u", wave(10), split="unlabelled"),
        flat,
        take("long", wave(10)),
    ]
    predictions = signals(bare=wave(10), u=wave(10), flat=wave(10), long=wave(10, 54))
    labelled, belted = comparisons(predictions, recordings)
    assert (labelled.true_s.tolist(), labelled.reference_detector) == ([3], "labels")
    assert not np.isnan(belted.predicted.samples).any()  # the last value is held
    with pytest.raises(InputError, match="nothing to score"):
        require_references(signals(bare=wave(10), u=wave(10)), recordings)


@pytest.mark.parametrize("events", [None, [], [(1, 2, "cough")]])
def test_without_a_labelled_breath_the_belt_stays_the_reference(events):
    recording = take("a", wave(10), events)
    assert breath_reference(recording).belt is not None
    assert (labelled_breaths(recording) is None) == (events != [])


def test_a_cough_takes_any_burst_that_overlaps_it_and_a_snippet_those_centred_in_it():
    talk = take("t", events=[(2.25, 2.5, "cough")], seconds=5, label="")
    found = [(0.75, 1.25, 0.25), (2, 2.25, 0.9), (2.4, 2.75, 0.5), (2.5, 3.25, 0.8)]
    rows = [("a", 0, 1, 0.9), *(("t", *burst) for burst in found), ("x", 0, 1, 0.1)]
    others = [take("a", split="unlabelled"), take("x", seconds=25)]
    clips = clip_scores(bursts(rows), [talk, *others])
    assert clips.score.tolist() == [0.5, 0, 0.25, 0, 0, 0.1, 0, 0, 0, 0]
    assert clips.label.tolist() == ["cough"] + ["other"] * 9
    assert clips.is_flagged.tolist() == [True] + [False] * 9
