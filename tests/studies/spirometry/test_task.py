import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.svm import SVR

from breathline.corpora import lung_values
from breathline.errors import InputError
from breathline.features.takes import as_take
from breathline.models import spectrum_svr
from breathline.studies.spirometry import task as spirometry
from breathline.training.fold import Fold


def column(items, name="fvc"):
    return np.array([float(item.recording.labels[name]) for item in items])


def error_over_medians(predictions, items):
    true, median = column(items[70:]), np.median(column(items[:50]))
    return np.abs(predictions.prediction - true).mean() / np.abs(median - true).mean()


def without(*names):
    return lambda _, labels: {key: text for key, text in labels.items() if key not in names}


def in_row(row, **cells):
    return lambda i, labels: labels | cells if i == row else labels


def test_simulated_people_have_possible_lungs(clinic):
    items = clinic[None]
    assert lung_values.problems((i.recording.origin, i.recording.labels) for i in items) == []
    assert 6 < np.mean([item.recording.audio.duration_s for item in items]) < 12


@pytest.mark.parametrize(
    ("system", "most"),
    [("cdnn", 0.9), ("spectrum_svr", 0.9), ("demographics", 0.8), ("phonation", 0.6)],
)
def test_a_system_beats_the_median_on_new_speakers(study, system, most):
    _, predictions, items = study(system)
    assert error_over_medians(predictions, items) < most
    true = pd.Series(column(items[70:]))
    assert true.between(predictions.prediction_low, predictions.prediction_high).mean() > 0.7


def test_the_cdnn_learns_nothing_from_shuffled_targets(study):
    ratios = [
        error_over_medians(*study("cdnn", shuffle_targets=True, filter_size=size)[1:])
        for size in (5, 10)
    ]
    assert np.mean(ratios) > 0.95


def test_the_filter_size_is_the_best_on_validation(study):
    model, predictions, items = study("cdnn", filter_size=[5, 30, 10], epochs=1)
    validation = spirometry.predict(model, items[50:70])
    maes = {
        size: np.abs(validation[f"prediction_size_{size}"] - column(items[50:70])).mean()
        for size in (5, 10, 30)
    }
    best = min(maes, key=maes.get)
    assert len(set(maes.values())) == 3
    assert set(predictions.filter_size) == {best}
    assert predictions.prediction.equals(predictions[f"prediction_size_{best}"])
    assert predictions.validation_mae[0] == pytest.approx(maes[best], rel=1e-5)


def test_the_ivector_extractor_is_fitted_to_the_training_speakers_alone(study):
    model, predictions, items = study("ivector", epochs=1)
    assert predictions.prediction.std() > 0
    other = spirometry.train(Fold(model.settings, items[:50], items[110:]))
    np.testing.assert_array_equal(other.arrays["0/loadings"], model.arrays["0/loadings"])
    other = spirometry.train(Fold(model.settings, items[10:50], items[50:70]))
    assert not np.allclose(other.arrays["0/loadings"], model.arrays["0/loadings"])


def test_the_median_and_its_interval_by_hand(study):
    _, predictions, items = study("median")
    median = np.median(column(items[:50]))
    reach = np.sort(np.abs(column(items[50:70]) - median))[18]  # rank 19 of 20 holds 90 %
    found = predictions[["prediction_low", "prediction", "prediction_high"]]
    np.testing.assert_allclose(found, [[median - reach, median, median + reach]] * 60)


def test_any_numeric_column_is_a_target(study):
    _, predictions, items = study("median", target=["FEV1", "fev1_fvc", "age"])
    fev1, fvc, age = (column(items[:50], name) for name in ("fev1", "fvc", "age"))
    expected = {"fev1": np.median(fev1), "fev1_fvc": np.median(fev1 / fvc), "age": np.median(age)}
    assert predictions.groupby("target").prediction.first().to_dict() == pytest.approx(expected)


def test_each_vowel_has_its_own_model_whatever_its_name(study):
    names = ["NA", "../ə:", "01"]
    _, predictions, items = study("median", lambda i, labels: labels | {"vowel": names[i % 3]})
    expected = {name: np.median(column(items[i:50:3])) for i, name in enumerate(names)}
    assert predictions.groupby("vowel").prediction.first().to_dict() == pytest.approx(expected)


def test_without_vowels_there_is_one_model(study):
    assert set(study("median", without("vowel"))[1].vowel) == {"all"}
    assert set(study("median", in_row(99, vowel="u"), by_vowel=False)[1].note) == {""}


def test_a_rare_vowel_is_trained_on_if_it_can_be_and_else_noted(study):
    rare = {0: "u", 1: "u", 2: "u", 100: "u", 3: "o", 101: "o", 102: "e"}
    predictions = study("median", lambda i, labels: labels | {"vowel": rare.get(i, "i")})[1]
    rows = predictions.set_index("vowel")
    assert np.isfinite(rows.prediction_high["u"])
    assert "too few speakers" in rows.note["o"]
    assert "no such `vowel`" in rows.note["e"]
    assert rows.prediction.isna().sum() == 2


def test_rows_without_a_value_are_predicted_but_not_learned_from(study):
    _, predictions, items = study("median", lambda i, row: row | {"fvc": "NA"} if i % 2 else row)
    np.testing.assert_allclose(predictions.prediction, [np.median(column(items[:50:2]))] * 60)


@pytest.mark.parametrize(
    ("system", "relabel", "changes", "words"),
    [
        ("cdnn", in_row(7, fvc="3200"), {}, "row 7: fvc is 3200"),
        ("cdnn", in_row(7, fev1="9"), {}, r"row 7: fev1 \(9\) is above fvc"),
        ("median", in_row(7, age="old"), {"target": "age"}, "row 7: the target age: 'old'"),
        ("median", None, {"target": "fcv"}, "No recording has a value for 'fcv'.*: fvc"),
        ("median", None, {"target": []}, "empty list"),
        ("median", None, {"interval_pct": 100}, "below 100"),
        ("median", lambda i, row: row if i else {"fvc": "3"}, {}, "row 0: `vowel` is empty"),
        ("phonation", None, {"boundaries": "labels"}, "row 0: its `events` mark no vowel"),
        ("demographics", in_row(7, height="5ft 9"), {}, "row 7: height: '5ft 9' is not a number"),
        ("demographics", in_row(7, age="1975"), {}, "row 7: age is 1975, which cannot be years"),
    ],
)
def test_bad_input_is_named(study, system, relabel, changes, words):
    with pytest.raises(InputError, match=words):
        study(system, relabel, **changes)


def test_demographics_are_left_out_where_there_are_none(study):
    bare = without("age", "sex", "height")
    predictions = study("demographics", bare)[1]
    assert predictions.prediction.isna().all()
    assert "none of the columns age, sex, height" in predictions.note[0]
    assert error_over_medians(*study("phonation", bare)[1:]) < 0.8


def test_the_target_is_never_its_own_predictor(study):
    for system in ("demographics", "phonation"):
        _, predictions, items = study(system, target="age")
        assert np.abs(predictions.prediction - column(items[70:], "age")).mean() > 5


def test_spellings_of_sex_and_units_of_height_make_no_difference(study):
    def respelled(i, labels):
        words = {"M": "Male", "F": "female"}
        changed = {"sex": words[labels["sex"]], "height": str(float(labels["height"]) / 100)}
        return labels | changed if i % 2 else labels

    plain, mixed = (study("demographics", relabel)[1] for relabel in (None, respelled))
    np.testing.assert_allclose(mixed.prediction, plain.prediction)


def test_spectrum_descriptors_are_scipys():
    levels = np.random.default_rng(0).gamma(2, 3, (200, 4))
    statistics = [np.mean, np.median, np.var, stats.skew, stats.kurtosis, np.min, np.max]
    expected = [f(levels, axis=0) + 3 * (f is stats.kurtosis) for f in statistics]
    np.testing.assert_allclose(spectrum_svr.descriptors(levels, 4), np.concatenate(expected))


def test_the_stored_svr_predicts_as_scikit_learn_does(study, monkeypatch):
    monkeypatch.setattr(spectrum_svr, "_COSTS", (1.0,))
    monkeypatch.setattr(spectrum_svr, "_GAMMAS", (1.0,))
    _, predictions, items = study("spectrum_svr")
    frames = [as_take(item, "auto").phonations[0].samples for item in items]
    x = np.stack([spectrum_svr.descriptors(log_mel, 24) for log_mel in frames])
    x, y = (x - x[:50].mean(axis=0)) / x[:50].std(axis=0), column(items[:50])
    svr = SVR(C=y.std(), epsilon=0.1 * y.std(), gamma="auto").fit(x[:50], y)
    np.testing.assert_allclose(predictions.prediction, svr.predict(x[70:]), atol=0.005)


def test_a_fusion_is_the_mean_with_an_interval_of_its_own(study):
    runs = [study("median"), study("demographics")]
    validation = runs[0][2][50:70]
    held_out = [spirometry.predict(model, validation) for model, _, _ in runs]
    settings = runs[0][0].settings
    facts = spirometry.fit_fusion(held_out, validation, settings)
    fused = spirometry.apply_fusion([run[1] for run in runs], facts, settings)
    np.testing.assert_allclose(fused.prediction, sum(run[1].prediction for run in runs) / 2)
    errors = sum(frame.prediction for frame in held_out) / 2 - column(validation)
    np.testing.assert_allclose(fused.prediction_high - fused.prediction, sorted(errors.abs())[18])
    scores = [spirometry.validation_score(frame, validation, settings) for frame in held_out]
    assert scores[1] > scores[0] == pytest.approx(-1)


def test_a_fusion_needs_every_member(study):
    runs = [
        study("median"),
        study("demographics", lambda i, row: {"vowel": "i"} if i == 70 else row),
    ]
    facts = {"intervals": [["fvc", "i", 1.0, 0.5]]}
    fused = spirometry.apply_fusion([run[1] for run in runs], facts, runs[0][0].settings)
    assert list(fused.recording[fused.prediction.isna()]) == ["r70"]
    assert "members" in fused.note[0]
