import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.stats

from breathline import Signal
from breathline.corpora.prepared import Recording
from breathline.scoring import metrics
from breathline.scoring.events import match_events
from breathline.scoring.intervals import with_intervals
from breathline.studies.breathing.fusion import best_lag_s, calibration, fuse
from breathline.studies.breathing.scores import Comparison, comparisons, curves
from breathline.studies.breathing.tables import breathing, representations

RNG = np.random.default_rng(0)


def test_metrics_against_outside_values():
    x, y = RNG.standard_normal((2, 200))
    assert metrics.pearson(x, x + y) == pytest.approx(scipy.stats.pearsonr(x, x + y)[0])
    x, y = np.array([2.0, 3, 4, 9]), np.array([1.0, 2, 3, np.nan])
    assert metrics.mse(x, y) == 1
    assert metrics.ccc(x, y) == pytest.approx((4 / 3) / (4 / 3 + 1))
    assert metrics.pearson(np.ones(4), y) == 0


@pytest.mark.parametrize("seed", range(20))
def test_matching_finds_as_many_pairs_as_an_optimal_assignment(seed):
    rng = np.random.default_rng(seed)
    true, predicted = rng.uniform(0, 20, 9), rng.uniform(0, 20, 12)
    near = np.abs(true[:, None] - predicted) <= 1
    pairs = match_events(true, predicted, 1.0)
    assert len(pairs) == near[scipy.optimize.linear_sum_assignment(near, maximize=True)].sum()
    assert near[pairs[:, 0], pairs[:, 1]].all()
    assert len(set(pairs[:, 0])) == len(set(pairs[:, 1])) == len(pairs)


def test_fusion_aligns_within_the_bound_and_averages():
    times = np.arange(1000) / 25
    lead, late = Signal(np.sin(times), 25), Signal(3 * np.sin(times - 0.16), 25)
    assert best_lag_s(lead, late, 0.5) == pytest.approx(0.16)
    assert best_lag_s(lead, late, 0.1) == pytest.approx(0.08)
    np.testing.assert_allclose(
        fuse([lead, late], 0.5).samples[:-5], 2 * np.sin(times[:-5]), atol=1e-9
    )


def test_calibration_undoes_scale_and_never_flips():
    y = RNG.standard_normal(100)
    assert calibration(4 * y + 2, y) == pytest.approx((0.25, -0.5))
    assert calibration(-y, y)[0] == 0


def wave(per_minute, seconds=60):
    return -np.cos(2 * np.pi * per_minute / 60 * np.arange(seconds * 25) / 25)


def recording(name, belt=None, events=None):
    audio = Signal(np.zeros(600), 10)
    return Recording(
        name, name, audio, belt=belt if belt is None else Signal(belt, 25), events=events
    )


def predictions(**signals):
    return pd.concat(
        pd.DataFrame(
            {"recording": name, "time_s": np.arange(len(x)) / 25, "prediction": x, "fold": 0}
        )
        for name, x in signals.items()
    )


def summary(predicted, recordings):
    rows = [breathing._row(c, breathing.Options()) for c in comparisons(predicted, recordings)]
    columns = ["speaker", "duration_s", *breathing._MEANS, *breathing._SUMS]
    return breathing.summary(pd.DataFrame(rows).reindex(columns=columns))


def test_rate_errors_cancel_in_the_papers_measure_but_not_in_the_mae():
    a, b = wave(12) + 1, 2 * wave(8)
    row = summary(predictions(a=a, b=b), [recording("a", wave(10)), recording("b", wave(10))])
    assert (row["rate_true"], row["rate_pred"], row["rate_error_pct"], row["rate_mae"]) == (
        10,
        10,
        0,
        2,
    )
    assert row["r_pooled"] == pytest.approx(
        scipy.stats.pearsonr(np.r_[a, b], np.r_[wave(10), wave(10)])[0], abs=1e-9
    )


def test_r_is_the_mean_of_recordings_and_pooled_r_is_not():
    row = summary(
        predictions(a=wave(10) + 1, b=wave(10) - 1),
        [recording("a", wave(10)), recording("b", wave(10))],
    )
    assert (row["r"], row["mse"]) == pytest.approx((1, 1))
    assert row["r_pooled"] == pytest.approx((0.5 / 1.5) ** 0.5)


def test_a_gap_in_the_belt_is_left_out_of_every_score():
    belt, predicted = wave(10), wave(10)
    belt[300:600], predicted[310:590] = np.nan, 5 * wave(30)[310:590]
    row = summary(predictions(a=predicted), [recording("a", belt)])
    assert (row["r"], row["mse"], row["rate_true"], row["minutes"]) == pytest.approx(
        (1, 0, 10, 0.8)
    )


def test_events_in_place_of_a_belt_fill_only_the_event_columns():
    events = pd.DataFrame(
        {"start_s": [2.5, 5, 8], "end_s": [3.2, 6, 9], "label": ["breath", "breath", "cough"]}
    )
    row = summary(predictions(a=wave(10)), [recording("a", events=events)])
    assert (row["event_sensitivity"], row["event_precision"]) == (0.5, 0.1)
    assert np.isnan(
        [row[key] for key in ("r", "r_pooled", "mse", "rate_mae", "tidal_error_pct")]
    ).all()


def test_folds_are_averaged():
    both = pd.concat([predictions(a=wave(10)), predictions(a=3 * wave(10)).assign(fold=1)])
    np.testing.assert_allclose(curves(both)["a"].samples, 2 * wave(10))


def test_segments_count_insertions_and_deletions():
    belt = Signal(wave(10), 25)
    compared = Comparison(
        recording("a"), belt, belt, np.array([5, 15, 40.0]), np.array([5.5, 20, 25, 28, 40])
    )
    rows = pd.DataFrame(representations.segment_rows(compared, representations.Options()))
    assert rows.errors.tolist() == [4, 0]
    assert rows.rate_error.tolist() == [4, 0]
    assert rows.within_2bpm.tolist() == [0, 1]


def test_an_interval_of_many_speakers_is_1_96_standard_errors_to_each_side():
    values = np.random.default_rng(1).standard_normal(400)
    bounded = with_intervals(pd.DataFrame({"x": values}), lambda totals: totals / 400).x
    assert (bounded.high - bounded.low) / 2 / (values.std() / 20) == pytest.approx(1.96, abs=0.1)
