"""Every expected figure here was worked out on paper, or comes from scikit-learn or scipy."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2
from sklearn.metrics import fbeta_score

from breathline import InputError, plugins
from breathline.dsp.signal import Signal
from breathline.measures.bouts import bout_numbers
from breathline.scoring.events import match_spans
from breathline.studies.cough.scores import best_threshold, timed_coughs
from breathline.studies.cough.tables import cough, cough_errors, joint


def test_bouts_end_after_two_seconds_without_a_cough():
    spans_s = np.array([[1, 1.3], [1.5, 1.8], [3.7, 4], [6, 6.3]])
    assert bout_numbers(spans_s).tolist() == [1, 1, 1, 2]
    assert bout_numbers(spans_s[:0]).tolist() == []


def test_one_long_detection_matches_one_cough_only():
    true_s = np.array([[1, 1.3], [1.5, 1.8], [5, 5.3]])
    assert match_spans(true_s, np.array([[0.9, 2], [5.3, 6]])).tolist() == [[0, 0]]


def test_points_and_repeated_labels_become_single_coughs(recording):
    events = [(4, 4.4, "cough"), (1, 1, "cough"), (4, 4.4, "cough"), (2, 3, "breath")]
    np.testing.assert_allclose(timed_coughs(recording("a", events=events)), [[1, 1.3], [4, 4.4]])


@pytest.mark.parametrize("beta", [0.5, 1, 2])
def test_no_threshold_beats_the_chosen_one(beta):
    rng = np.random.default_rng(0)
    is_cough = rng.random(200) < 0.3
    scores = (is_cough + rng.standard_normal(200)).round(1)
    best = max(fbeta_score(is_cough, scores >= t, beta=beta) for t in np.unique(scores))
    chosen = best_threshold(is_cough * 1.0, scores, beta)
    assert fbeta_score(is_cough, scores >= chosen, beta=beta) == pytest.approx(best)


def test_the_threshold_lies_midway_between_classes_that_are_apart():
    assert best_threshold(np.array([0, 0, 1, 1]), np.array([0.1, 0.2, 0.8, 0.9])) == 0.5


@pytest.fixture
def clips(recording):
    labels = {"c1": "cough", "c2": "Cough", "d": "$dog$", "k": "knock"}
    scores = {0: (0.9, 0.4, 0.6, 0.1), 1: (0.9, 0.8, 0.6, 0.1)}
    bursts = [(n, 1, 2, s, k) for k in scores for n, s in zip(labels, scores[k], strict=True)]
    return [recording(name, 5, label=label) for name, label in labels.items()], bursts


def test_auc_is_the_mean_and_spread_of_the_folds(cell, clips):
    row = cell(cough, *clips).table().iloc[0]
    assert row.auc == pytest.approx((3 / 4 + 1) / 2)
    assert row.auc_sd == pytest.approx(0.25 / 2**0.5)
    assert row.average_precision == pytest.approx(((1 + 2 / 3) / 2 + 1) / 2)
    assert (row.sensitivity, row.specificity, row.coughs, row.others) == (0.75, 0.5, 2, 2)


def test_errors_by_class(cell, clips):
    table = cell(cough_errors, *clips).table()
    assert table.label.tolist() == ["cough", "$dog$", "knock"]
    assert table.errors.tolist() == [0.5, 1, 0]
    assert table.auc.tolist()[1:] == [0.75, 1]


def test_timed_recordings_are_cut_into_coughs_and_clear_snippets(cell, recording):
    talk = recording("t", 5, [(1.8, 2.2, "cough"), (4.1, 4.4, "knock")], label="speech")
    scores = cell(cough, [talk], [("t", 1.7, 2.1, 0.9, 0), ("t", 4.1, 4.4, 0.3, 0)]).scores()
    assert scores[["start_s", "label", "score"]].to_numpy().tolist() == [
        [1.8, "cough", 0.9],
        [0, "speech", 0],
        [3, "speech", 0],
        [4, "knock", 0.3],
    ]


@pytest.fixture
def talk(recording):
    events = [(10, 10.3, "cough"), (10.5, 10.8, "cough"), (40, 40.3, "cough"), (60, 61, "laugh")]
    found = [
        (10, 10.3, 0.9),
        (10.5, 10.8, 0.2),
        (40.1, 40.4, 0.8),
        (60.2, 60.4, 0.7),
        (90, 91, 0.6),
    ]
    return [recording("t", 1800, events, label="speech")], found


@pytest.mark.parametrize("folds", [1, 3])
def test_joint_counts_coughs_and_bouts_once_however_many_folds(cell, talk, folds):
    bursts = [("t", *burst, fold) for fold in range(folds) for burst in talk[1]]
    table = cell(joint, talk[0], bursts).table().set_index("kind")
    columns = ["events", "precision", "sensitivity", "false_per_hour"]
    np.testing.assert_allclose(
        table.loc[["cough", "bout"], columns], [[3, 0.5, 2 / 3, 4], [2, 0.5, 1, 4]]
    )
    assert table.false_per_hour_high["cough"] == pytest.approx(chi2.ppf(0.975, 6) / 2 / 0.5)
    assert table.false_on["cough"] == "laugh 1; speech 1"


def test_joint_scores_breaths_against_labels_before_a_belt(cell, recording):
    times = np.arange(0, 40, 0.04)
    curve = np.cos(2 * np.pi * (times - 2) / 4)  # ten peaks, at 2, 6, ... 38 s
    labelled = recording("t", 40, [(t - 1, t, "breath") for t in (6, 10, 14, 20)])
    predicted = pd.DataFrame({"recording": "t", "time_s": times, "prediction": curve, "fold": 0})
    tested = [replace(labelled, belt=Signal(curve, 25))]
    row = cell(joint, tested, predicted, task="breathing").table().iloc[0]
    assert (row.kind, row.events, row.sensitivity, row.precision) == ("breath", 4, 0.75, 0.3)


def test_joint_refuses_coughs_without_times(cell, recording):
    with pytest.raises(InputError, match="without times"):
        cell(joint, [recording("c", label="cough")], [("c", 1, 2, 0.9, 0)]).scores()


@pytest.mark.parametrize("name", cough.FIGURES)
def test_cough_figures_show_the_system(cell, clips, name):
    scored = cell(cough, *clips)
    ax = plugins.load("figure", name).draw(scored.table(), [scored]).axes[0]
    texts = ax.get_legend().get_texts() if ax.get_legend() else ax.get_xticklabels()
    assert [text.get_text().split()[0] for text in texts] == ["s"]
    assert ax.get_xlabel()
