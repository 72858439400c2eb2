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


def students(values):
    return scipy.stats.ttest_1samp(values, 0).confidence_interval()


def test_the_interval_is_that_of_scipys_paired_t_test(bench):
    rng = np.random.default_rng(0)
    hard, gain = rng.uniform(0.5, 2, 40), rng.normal(0, 0.1, 20)
    gain = 0.1 + np.append(gain, -gain)  # no skew
    names = [f"s{i}" for i in range(40)]
    bench.corpus("field", [take(name, fvc="3") for name in names])
    for system, model, errors in (("new", "demographics", hard - gain), ("old", "median", hard)):
        predictions = estimates(**dict(zip(names, 3 + errors, strict=True)))
        bench.system(system, MEDIAN | {"model": model}, predictions)
    new, old = bench.table("spirometry").to_dict("records")
    low, high = scipy.stats.ttest_rel(hard - gain, hard).confidence_interval()
    assert [new[name] for name in DIFFERENCE] == pytest.approx([-gain.mean(), low, high], abs=1e-5)
    assert (new["baseline"], new["difference_in"]) == ("old", "mae")
    assert np.isnan(old["difference"])
    assert new["mae_high"] > old["mae_low"]  # unpaired, they cannot be told apart
    turned = bench.table("spirometry", baseline="new")
    assert turned.difference[1] == pytest.approx(gain.mean(), abs=1e-5)


def test_only_recordings_that_both_predict_are_compared(bench):
    bench.corpus("field", [take(name, fvc="3") for name in "abcdxyz"] + [take("e")])
    bench.system("old", MEDIAN, estimates(vowel="all", a=4, b=5, c=9, x=6, y=7, z=8))
    bench.system("new", MEDIAN, estimates(a=3.5, b=4.5, c=np.nan, d=8, e=3, x=5.5, y=6.5, z=7.5))
    row = bench.row("spirometry")
    assert row[[*DIFFERENCE, "left_out"]].tolist() == [-0.5, -0.5, -0.5, 2]


@pytest.mark.parametrize(("kind", "measure"), [("breathing", "r"), ("representations", "ccc")])
def test_breathing_is_compared_on_the_belt(bench, kind, measure):
    bench.corpus("field", [take(name, wave(10)) for name in "abcdef"])
    bench.system("net", LSTM, signals(**dict.fromkeys("abcdef", wave(10))))
    turned = dict.fromkeys("abc", -wave(10)) | dict.fromkeys("def", wave(10))
    bench.system("rule", RULE, signals(**turned))
    row = bench.table(kind).iloc[0]
    assert (row.baseline, row.difference_in) == ("rule", measure)
    assert row[DIFFERENCE].tolist() == pytest.approx([1, *students([2, 2, 2, 0, 0, 0])], abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "measure", "expected"),
    [("breathing", "event_f1", 1), ("joint", "f1", 1), ("representations", "ber", -2)],
)
def test_without_belts_it_is_compared_on_events(bench, kind, measure, expected):
    events = [(t - 1, t, "breath") for t in range(3, 60, 6)]
    bench.corpus("field", [take(name, events=events) for name in "abcde"])
    late = np.roll(wave(10), 40)
    bench.system("first", LSTM, signals(**dict.fromkeys("abcde", late)))
    bench.system("second", LSTM, signals(**dict.fromkeys("abcde", wave(10))))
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
    for row in range(13):
        weights = draws.loc[row, speakers]
        assert found[row] == pytest.approx(roc_auc_score(is_cough, scores, sample_weight=weights))


def test_cough_detectors_are_compared_on_auc_and_on_each_class(bench):
    labels = {"a": "cough", "b": "cough", "c": "dog", "d": "dog"}
    bench.corpus("field", [take(n, seconds=5, label=label) for n, label in labels.items()])
    for name, settings, scores in (("loud", LOUDNESS, "9461"), ("lenet", LENET, "9832")):
        rows = [(n, 1, 2, int(s) / 10) for n, s in zip(labels, scores, strict=True)]
        bench.system(name, settings, bursts(rows))
    table = bench.table("cough")
    assert table.loc[1, ["difference_in", "difference"]].tolist() == ["auc", 0.25]
    assert table.loc[0, ["auc", "speakers"]].tolist() == [0.75, 4]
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
    assert table.loc[1, ["difference_in", "difference"]].tolist() == ["accuracy", 0.25]
    classes = bench.table("breath_id_classes").query("system == 'svm'")
    assert classes.difference.tolist() == pytest.approx([1 - 6 / 7, 1], abs=1e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_interval_of_a_rate_error_can_include_zero(bench, sign):
    errors = np.array([2, -1, 2, -1, 1, 0])
    bench.corpus("field", [take(name, wave(10)) for name in "abcdef"])
    curves = map(wave, 10 + sign * errors)
    bench.system("s", RULE, signals(**dict(zip("abcdef", curves, strict=True))))
    row = bench.row("breathing")
    assert (row.rate_error_pct, row.rate_bias_pct) == pytest.approx((5, sign * 5))
    for name, signed in (("rate_error_pct", errors), ("rate_bias_pct", sign * errors)):
        ends = [row[f"{name}_low"], row[f"{name}_high"]]
        assert ends == pytest.approx(list(students(10 * signed)), abs=1e-3)
    assert row.tidal_error_pct == pytest.approx(abs(row.tidal_bias_pct))
    assert row.tidal_error_pct_low < 0 < row.tidal_error_pct < row.tidal_error_pct_high


def test_the_baseline_is_the_named_system_or_else_a_single_one_that_does_not_learn(bench):
    bench.corpus("field", [take("a", fvc="3")])
    bench.system("fused", MEDIAN | {"fuse": ["median"]}, estimates(a=3))
    bench.system("median", MEDIAN, estimates(a=3))
    assert bench.row("spirometry").baseline == "median"
    assert bench.row("spirometry", baseline="fused").baseline == "fused"
