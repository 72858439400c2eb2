import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml

import breathline
from breathline import InputError
from breathline.inference.folders import STARTER
from breathline.inference.model import Model
from breathline.planning.config import resolve
from breathline.planning.layers import merged, shipped_files
from breathline.training.saved import SavedModel, load_model, save_model

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def config():
    files = [*shipped_files(ROOT), ROOT / "configs/starter.yaml"]
    fusions = {
        "both": {"fuse": ["pause_rule", "starter_breathing"], "max_lag_s": 0},
        "best": {"best_of": ["pause_rule", "starter_breathing"]},
    }
    return resolve(merged([*(yaml.safe_load(f.read_text()) for f in files), {"systems": fusions}]))


@pytest.fixture
def models(config, tmp_path):
    """A study's folder of models, as the workflow leaves it."""
    shutil.copytree(STARTER / "breathing/fold-0", tmp_path / "starter_breathing/fold-0")
    facts = {
        "pause_rule": {},
        "both": {"calibration": [[1, 0], [3, 0]]},
        "best": {"chosen": "starter_breathing"},
    }
    for name, own in facts.items():
        model = SavedModel(
            settings=config.systems[name],
            features={"level": config.features["level"]} if name == "pause_rule" else {},
            facts=own,
            about={"corpus": "mine", "system": name, "fold": 0, "data": ["simulated"]},
            folder=tmp_path / name / "fold-0",
        )
        save_model(model)
    return tmp_path


def curve(talk, model):
    return breathline.analyze(talk.path, model).breathing.samples


def test_a_system_is_the_mean_of_its_folds(talk, models):
    system = models / "starter_breathing"
    first = load_model(system / "fold-0")
    raised = first.arrays | {"head.bias": first.arrays["head.bias"] + 0.5}
    save_model(replace(first, arrays=raised, folder=system / "fold-1"))
    folds = [curve(talk, folder) for folder in system.glob("fold-*")]
    assert np.abs(folds[0] - folds[1]).max() > 0.1
    assert curve(talk, system) == pytest.approx(np.mean(folds, axis=0), abs=1e-3)


def test_combined_systems_follow_what_validation_chose(talk, models):
    rule, network = (curve(talk, models / name) for name in ("pause_rule", "starter_breathing"))
    assert curve(talk, models / "both") == pytest.approx((rule + 3 * network) / 2, abs=1e-3)
    assert curve(talk, models / "best/fold-0/model.json") == pytest.approx(network)


def test_a_model_without_an_inhalation_output_gives_events_too(talk, models):
    analysis = breathline.analyze(talk.path, [models / "pause_rule", STARTER / "cough"])
    assert analysis.summary["breaths"] > 5
    assert analysis.events.score.between(0, 1).all()
    assert analysis.summary["breathing_model"] == "mine/pause_rule"
    assert "simulated audio alone" in analysis.summary["warnings"][-1]


def test_a_model_that_predicts_no_number_is_refused(talk, models):
    model = load_model(models / "starter_breathing/fold-0")
    (model.folder / "model.onnx").unlink()
    spoilt = model.arrays | {"head.bias": model.arrays["head.bias"] * np.nan}
    save_model(replace(model, arrays=spoilt))
    with pytest.raises(InputError, match="not a number"):
        curve(talk, model.folder)


def test_unusable_models_are_refused(talk, models):
    with pytest.raises(InputError, match="second breathing model"):
        breathline.analyze(talk.path, [models / "pause_rule", models / "both"])
    both = load_model(models / "both/fold-0")
    for change, message in (
        ({"task": "spirometry"}, "a model for spirometry"),
        ({"fuse": ["both"]}, "cannot be a member"),
        ({"fuse": ["../pause_rule"]}, "cannot be a member"),
        ({"fuse": ["lstm"]}, "is missing"),
    ):
        save_model(replace(both, settings=both.settings | change))
        with pytest.raises(InputError, match=message):
            Model.load(models / "both")


@pytest.mark.parametrize("task", ["breathing", "cough", "teacher"])
def test_the_starter_models_are_those_of_their_config(config, task):
    for fold in Model.load(STARTER / task).folds:
        settings = config.systems[fold.saved.about["system"]]
        assert fold.saved.settings == {key: settings[key] for key in fold.saved.settings}
    card = (STARTER / task / "CARD.md").read_text(encoding="utf-8")
    assert "Licence" in card
    assert Model.load(STARTER / task).version in card, "Measure the new weights for their card."


def test_the_starter_models_are_small():
    assert sum(path.stat().st_size for path in STARTER.rglob("*")) < 10_000_000


def test_the_summary_names_the_version_of_each_model(talk, models):
    model = load_model(models / "starter_breathing/fold-0")
    moved = model.arrays | {"head.bias": model.arrays["head.bias"] + 0.01}
    save_model(replace(model, arrays=moved, folder=models / "moved"))
    shipped, copied, other, rule = (
        breathline.analyze(talk.audio.crop(0, 3), folder).summary
        for folder in (None, model.folder, models / "moved", models / "pause_rule")
    )
    version = shipped["breathing_model_version"]
    assert re.fullmatch(r"0\.2\.0\+[0-9a-f]{8}", version)
    assert copied["breathing_model_version"] == version != other["breathing_model_version"]
    assert other["cough_model_version"] == shipped["cough_model_version"] != version
    assert rule["speech_model_version"] == version != rule["breathing_model_version"]
