"""Expected figures were worked out on paper, or come from scipy or scikit-learn."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from sklearn.metrics import roc_auc_score
from tabled import (
    LENET,
    LOUDNESS,
    LSTM,
    MAJORITY,
    MEDIAN,
    RULE,
    bursts,
    estimates,
    guesses,
    signals,
    take,
    wave,
)

from breathline.scoring.intervals import resamples
from breathline.scoring.ranking import resampled_auc

DIFFERENCE = ["difference", "difference_low", "difference_high"]


def test_the_interval_is_that_of_scipys_paired_bootstrap(bench):
    rng = np.random.default_rng(0)
    hard, gain = rng.uniform(0.5, 2, 40), rng.normal(0.1, 0.1, 40)
    names = [f"s{i}" for i in range(40)]
    bench.corpus("field", [take(name, fvc="3") for name in names])
    for system, model, errors in (("new", "demographics", hard - gain), ("old", "median", hard)):
        predictions = estimates(**dict(zip(names, 3 + errors, strict=True)))
        bench.system(system, MEDIAN | {"model": model}, predictions)
    new, old = bench.table("spirometry").to_dict("records")
    low, high = scipy.stats.bootstrap(
        [-gain], np.mean, method="percentile", rng=0
    ).confidence_interval
    assert [new[name] for name in DIFFERENCE] == pytest.approx([-gain.mean(), low, high], abs=0.002)
    assert (new["baseline"], new["difference_in"]) == ("old", "mae")
    assert np.isnan(old["difference"])
    assert new["mae_high"] > old["mae_low"]  # unpaired, they cannot be told apart
    turned = bench.table("spirometry", baseline="new")
    assert turned.difference[1] == pytest.approx(gain.mean(), abs=1e-5)


def test_only_recordings_that_both_predict_are_compared(bench):
    bench.corpus("field", [take(name, fvc="3") for name in "abcd"] + [take("e")])
    bench.system("old", MEDIAN, estimates(vowel="all", a=4, b=5, c=9))
    bench.system("new", MEDIAN, estimates(a=3.5, b=4.5, c=np.nan, d=8, e=3))
    row = bench.row("spirometry")
    assert row[[*DIFFERENCE, "left_out"]].tolist() == [-0.5, -0.5, -0.5, 2]


@pytest.mark.parametrize(("kind", "measure"), [("breathing", "r"), ("representations", "ccc")])
def test_breathing_is_compared_on_the_belt(bench, kind, measure):
    bench.corpus("field", [take("a", wave(10)), take("b", wave(10))])
    bench.system("net", LSTM, signals(a=wave(10), b=wave(10)))
    bench.system("rule", RULE, signals(a=-wave(10), b=wave(10)))
    row = bench.table(kind).iloc[0]
    assert (row.baseline, row.difference_in) == ("rule", measure)
    assert row[DIFFERENCE].tolist() == pytest.approx([1, 0, 2], abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "measure", "expected"),
    [("breathing", "event_f1", 1), ("joint", "f1", 1), ("representations", "ber", -2)],
)
def test_without_belts_it_is_compared_on_events(bench, kind, measure, expected):
    events = [(t - 1, t, "breath") for t in range(3, 60, 6)]
    bench.corpus("field", [take(name, events=events) for name in "ab"])
    late = np.roll(wave(10), 40)
    bench.system("first", LSTM, signals(a=late, b=late))
    bench.system("second", LSTM, signals(a=wave(10), b=wave(10)))
    row = bench.row(kind)
    assert (row.baseline, row.difference_in) == ("first", measure)
    assert row[DIFFERENCE].tolist() == [expected] * 3


def test_a_joint_table_has_a_baseline_for_each_kind_of_event(bench):
    coughs = [(1, 1.3, "cough"), (1.5, 1.8, "cough")]
    bench.corpus("field", [take("a", wave(10), coughs)])
    bench.system("rule", RULE, signals(a=wave(10)))
    bench.system("lenet", LENET, bursts([("a", 1, 1.3, 0.9), ("a", 1.5, 1.8, 0.9)]))
    bench.system("loud", LOUDNESS, bursts([("a", 1, 1.3, 0.9)]))
    table = bench.table("joint", baseline="rule")
    assert table.baseline.tolist() == ["rule", "loud", "loud", "loud", "loud"]
    assert table.difference[1:3].tolist() == pytest.approx([1 - 2 / 3, 0], abs=1e-6)
    bench.corpus("field", [take("a", wave(10))])
    row = bench.table("joint").iloc[1]
    assert (row.difference_in, row.difference) == ("false_per_hour", 60)


def test_resampled_auc_is_scikit_learns_with_weights():
    rng = np.random.default_rng(0)
    is_cough, speakers = pd.Series(rng.random(80) < 0.4), pd.Series(rng.integers(0, 12, 80))
    scores, draws = (is_cough + rng.standard_normal(80)).round(), resamples(range(11, -1, -1))
    found = resampled_auc(is_cough, scores, speakers, draws)
    assert len(found) == len(draws)
    for row in (0, 1, 100, 2000):
        weights = draws.loc[row, speakers]
        assert found[row] == pytest.approx(roc_auc_score(is_cough, scores, sample_weight=weights))


def test_cough_detectors_are_compared_on_auc_and_on_each_class(bench):
    labels = {"a": "cough", "b": "cough", "c": "dog", "d": "dog"}
    bench.corpus("field", [take(n, seconds=5, label=label) for n, label in labels.items()])
    for name, settings, scores in (("loud", LOUDNESS, "9461"), ("lenet", LENET, "9832")):
        rows = [(n, 1, 2, int(s) / 10) for n, s in zip(labels, scores, strict=True)]
        bench.system(name, settings, bursts(rows))
    table = bench.table("cough")
    assert table.loc[1, ["difference_in", *DIFFERENCE]].tolist() == ["auc", 0.25, 0, 1]
    assert table.loc[0, ["auc", "auc_low", "auc_high", "speakers"]].tolist() == [0.75, 0, 1, 4]
    assert table.loc[0, ["sensitivity_low", "specificity_high"]].tolist() == [0, 1]
    assert bench.table("cough_errors").difference[2:].tolist() == [-0.5, -0.5]
    for label, measure, expected in (("dog", "specificity", 0), ("cough", "sensitivity", 0)):
        bench.corpus("field", [take(n, seconds=5, label=label) for n in labels])
        assert bench.row("cough")[["difference_in", "difference"]].tolist() == [measure, expected]


def test_classifiers_are_compared_with_a_baseline_of_their_target(bench):
    bench.corpus("field", [take(n, side=s) for n, s in zip("abcd", "xxxy", strict=True)])
    bench.system("who", MAJORITY | {"target": "speaker"}, guesses(a="a", b="a", c="a", d="a"))
    bench.system("svm", MAJORITY | {"model": "linear_svm"}, guesses(a="x", b="x", c="x", d="y"))
    bench.system("most", MAJORITY, guesses(a="x", b="x", c="x", d="x"))
    table = bench.table("breath_id")
    assert table.baseline.tolist() == ["who", "most", "most"]
    assert table.loc[1, ["difference_in", *DIFFERENCE]].tolist() == ["accuracy", 0.25, 0, 0.75]
    classes = bench.table("breath_id_classes").query("system == 'svm'")
    assert classes.difference.tolist() == pytest.approx([1 - 6 / 7, 1], abs=1e-6)


@pytest.mark.parametrize(("rates", "bias"), [((12, 8, 12, 9), 2.5), ((8, 12, 8, 11), -2.5)])
def test_the_interval_of_a_rate_error_can_include_zero(bench, rates, bias):
    bench.corpus("field", [take(name, wave(10)) for name in "abcd"])
    bench.system("s", RULE, signals(**dict(zip("abcd", map(wave, rates), strict=True))))
    row = bench.row("breathing")
    assert (row.rate_error_pct, row.rate_bias_pct) == pytest.approx((2.5, bias))
    assert row.rate_error_pct_high == pytest.approx(20)
    assert row.rate_bias_pct_high == pytest.approx(20 if bias > 0 else -row.rate_error_pct_low)
    assert row.tidal_error_pct == pytest.approx(abs(row.tidal_bias_pct))
    for name in ("rate_error_pct", "tidal_error_pct"):
        assert row[f"{name}_low"] < 0 < row[name] < row[f"{name}_high"]


def test_the_baseline_is_the_named_system_or_else_a_single_one_that_does_not_learn(bench):
    bench.corpus("field", [take("a", fvc="3")])
    bench.system("fused", MEDIAN | {"fuse": ["median"]}, estimates(a=3))
    bench.system("median", MEDIAN, estimates(a=3))
    assert bench.row("spirometry").baseline == "median"
    assert bench.row("spirometry", baseline="fused").baseline == "fused"
