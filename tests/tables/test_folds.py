"""Training, choosing, fusing and predicting, with a task whose systems predict a constant."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from tabled import take

from breathline import InputError, paths, plugins
from breathline.io.stored import read_parquet
from breathline.jobs.combine import fit_combination, predict_combination
from breathline.jobs.folds import predict_corpus, train_fold
from breathline.training.saved import Fitted, load_model

SPEAKERS = list("abcdefghij")
AUDIO = {"rate_hz": 16000, "highpass_hz": 50}


def predict(model, items):
    level = model.settings["levels"][model.about["fold"]]
    return pd.DataFrame({"recording": [item.recording.id for item in items], "prediction": level})


def validation_score(predictions, items, settings):
    assert [item.recording.id for item in items] == predictions.recording.tolist()
    return -abs(predictions.prediction.mean() - settings["truth"])


def train(fold):
    facts = {
        part: [i.recording.id for i in getattr(fold, part)] for part in ("train", "validation")
    }
    return Fitted(facts=facts | {"seed": fold.seed}, parameters=fold.settings["size"])


@pytest.fixture
def task(monkeypatch):
    made = SimpleNamespace(train=train, predict=predict, validation_score=validation_score)
    monkeypatch.setattr(plugins, "load", lambda *key: {("task", "toy"): made}[key])
    return made


@pytest.fixture
def run(bench, task):
    """Trains a system's two folds on `lab`, and returns the models and the predictions."""
    bench.corpus("lab", [*map(take, SPEAKERS), take("u", split="unlabelled")])
    bench.corpus("field", [take("x"), take("y")])

    def system(name, test="lab", trains=True, split_seed=0, **own):
        settings = {"task": "toy", "augment": [], "seed": 0, "truth": 3, "size": 1} | own
        job = {"system": name, "train": "lab", "settings": settings, "features": {}}
        job |= {
            "split": {"folds": 2, "split_seed": split_seed},
            "code": "c",
            "fingerprint": "f",
            "audio": AUDIO,
        }
        is_single = "levels" in own
        for fold in range(2 * trains):
            source = {"corpus": "lab", "shards": [0], "features": []}
            (train_fold if is_single else fit_combination)(job | {"source": source, "fold": fold})
        source = {"corpus": test, "shards": [0], "features": []}
        (predict_corpus if is_single else predict_combination)(job | {"source": source})
        models = [load_model(paths.model("lab", name, fold)) for fold in range(2)]
        return models, read_parquet(paths.predictions("lab", name, test))

    return system


def levels(predictions):
    return predictions.groupby("fold").prediction.mean().tolist()


def test_each_speaker_is_predicted_by_the_one_fold_that_has_not_met_them(run):
    models, predictions = run("s", levels=[1.0, 5.5])
    assert sorted(predictions.recording) == [*SPEAKERS, "u", "u"]
    assert levels(predictions) == [1, 5.5]
    for fold, model in enumerate(models):
        learnt, checked = model.facts["train"], model.facts["validation"]
        tested = predictions.recording[predictions.fold == fold].tolist()
        assert (len(learnt), len(checked)) == (4, 1)
        assert sorted(learnt + checked + tested) == [*SPEAKERS, "u"]
        expected = {"train_speakers": learnt, "validation_speakers": checked, "data": ["real"]}
        expected |= {
            "corpus": "lab",
            "system": "s",
            "code": "c",
            "fingerprint": "f",
            "audio": AUDIO,
        }
        assert expected.items() <= model.about.items()
        assert read_parquet(model.folder / paths.VALIDATION).recording.tolist() == checked
    assert [model.about["validation_score"] for model in models] == [-2, -2.5]
    others = run("t", levels=[1, 1], seed=1)[0]
    assert len({model.facts["seed"] for model in models + others}) == 4


def test_every_fold_predicts_all_of_another_corpus(run):
    _, predictions = run("s", "field", levels=[1, 5])
    assert predictions.to_numpy().tolist() == [["x", 1, 0], ["y", 1, 0], ["x", 5, 1], ["y", 5, 1]]


def test_a_model_is_not_tested_on_a_speaker_that_it_has_met(run):
    run("s", levels=[1, 1])
    with pytest.raises(InputError, match="has seen speaker"):
        run("s", levels=[1, 1], trains=False, split_seed=1)


@pytest.mark.parametrize(("drops", "count"), [(False, 8), (True, 7)])
def test_copies_are_dropped_only_for_a_task_that_asks(run, bench, task, drops, count):
    bench.corpus("lab", [take(name, audio=max(name, "b")) for name in "abcdefgh"])
    if drops:
        task.DROP_DUPLICATES = True
    assert len(run("s", levels=[1, 1])[1]) == count


def test_each_fold_chooses_the_member_that_is_best_on_its_validation(run):
    run("void", levels=[np.nan, np.nan])
    run("low", levels=[2.5, 0.0], size=10)
    run("high", levels=[9.0, 4.0], size=200)
    models, predictions = run("best", best_of=["void", "low", "high"])
    assert [(m.facts["chosen"], m.parameters) for m in models] == [("low", 10), ("high", 200)]
    assert [model.about["validation_score"] for model in models] == [-0.5, -1]
    assert levels(predictions) == [2.5, 4]
    assert sorted(predictions.recording) == [*SPEAKERS, "u", "u"]


def test_a_choice_is_validated_with_the_chosen_members_settings(run):
    run("first", levels=[0, 0])
    run("other", levels=[7, 7], truth=8)
    run("inner", best_of=["first", "other"])
    models, predictions = run("outer", best_of=["first", "inner"])
    assert [(m.facts["chosen"], m.about["validation_score"]) for m in models] == [("inner", -1)] * 2
    assert levels(predictions) == [7, 7]


def test_a_choice_without_any_score_is_reported(run, caplog):
    for name in "pq":
        run(name, levels=[np.nan, np.nan])
    assert run("best", best_of=["p", "q"])[0][0].facts["chosen"] == "p"
    assert "none of p, q has a validation score" in caplog.text


def test_fusion_is_the_mean_unless_the_task_has_its_own(run, task):
    for name, level in {"p": 1.0, "q": 2.0, "r": 9.0}.items():
        run(name, levels=[level, 2 * level], size=5)
    models, predictions = run("all", fuse=["p", "q", "r"])
    assert levels(predictions) == [4, 8]
    assert [(m.parameters, m.about["validation_score"]) for m in models] == [(15, -1), (15, -5)]
    task.fit_fusion = lambda members, items, settings: {
        "n": len(members) + len(items) + settings["truth"]
    }
    task.apply_fusion = lambda members, facts, settings: members[0].assign(
        prediction=facts["n"] * settings["truth"]
    )
    assert list(predictions) == ["recording", "prediction", "fold"]
    assert levels(run("own", fuse=["p", "q"])[1]) == [18, 18]


def test_members_that_predict_other_examples_are_not_fused(run):
    run("p", levels=[1, 1])
    run("q", levels=[1, 1], split_seed=1)
    with pytest.raises(InputError, match="p, q do not predict the same"):
        run("both", fuse=["p", "q"])


def test_a_fusion_is_validated_with_its_first_members_settings(run):
    run("p", levels=[1, 1])
    run("q", levels=[9, 9], truth=9)
    assert run("both", fuse=["p", "q"])[0][0].about["validation_score"] == -2


def test_a_folds_seed_is_that_of_the_first_release(run):
    assert [model.facts["seed"] for model in run("s", levels=[1, 1])[0]] == [179541451, 153315371]


def test_a_tasks_own_split_cannot_learn_from_an_official_test_set(run, bench, task):
    bench.corpus("lab", [*(take(name, split="train") for name in "abc"), take("d", split="test")])
    task.split = lambda *_: {"train": {"a", "b"}, "validation": {"c"}, "test": {"d"}}
    assert set(run("fair", levels=[1, 1])[1].recording) == {"d"}
    task.split = lambda *_: {"train": {"a", "b"}, "validation": {"d"}, "test": {"c"}}
    with pytest.raises(InputError, match="would learn from 'd'"):
        run("unfair", levels=[1, 1])
