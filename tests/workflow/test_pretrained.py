"""The starter models in a lab's tables: as they are, and trained on from labelled breaths."""

import numpy as np
import pytest
from helpers import simulated_rows, write_manifest
from workflows import Study

import breathline
from breathline.inference import folders
from breathline.training.saved import load_model

pytestmark = pytest.mark.xdist_group("earlier_models")

STARTER = load_model(folders.STARTER / "breathing/fold-0")
HEARD = next(name for name in STARTER.about["train_speakers"] if name.isdigit())


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Its corpora have labelled breaths and no belts."""
    study = Study(tmp_path_factory.mktemp("lab"))
    rows = simulated_rows(study.folder / "data", speakers=5, duration_s=25)
    rows = [{key: row[key] for key in ("recording", "speaker", "audio", "events")} for row in rows]
    write_manifest(study.folder / "data/lab.csv", rows[:4])
    write_manifest(study.folder / "data/one.csv", [rows[4] | {"speaker": HEARD}])
    study.audio = study.folder / "data" / rows[4]["audio"]
    study.configure(
        {
            "corpora": {
                "lab": {"manifest": "data/lab.csv", "folds": 1, "shards": 1},
                "one": {"manifest": "data/one.csv", "shards": 1},
            },
            "systems": {
                "shipped": {"task": "breathing", "pretrained": "starter"},
                "adapted": {"task": "breathing", "init_from": "starter", "epochs": 2},
            },
            "tables": {
                "both": {"train": ["lab"], "systems": ["shipped", "adapted"]},
                "alone": {"test": ["one"], "systems": ["shipped"]},
            },
        }
    )
    study.run("results/tables/both.csv", "results/tables/alone.csv")
    return study


def test_a_pretrained_model_is_used_as_it_is(study):
    copy = study.folder / "results/models/lab/shipped"
    np.testing.assert_equal(load_model(copy / "fold-0").arrays, STARTER.arrays)
    assert load_model(copy / "fold-0").about["train_speakers"] == []
    found, shipped = (breathline.analyze(study.audio, model) for model in (copy, STARTER.folder))
    assert len(found.events) > 2
    np.testing.assert_allclose(found.events.end_s, shipped.events.end_s)


def test_an_adapted_model_starts_from_the_starter_and_moves(study):
    adapted = load_model(study.folder / "results/models/lab/adapted/fold-0")
    before, after = (model.arrays["lstm.weight_hh_l0"].ravel() for model in (STARTER, adapted))
    assert 0.9 < np.corrcoef(before, after)[0, 1] < 1
    np.testing.assert_equal(adapted.arrays["input0/mean"], STARTER.arrays["input0/mean"])
    assert adapted.about["validation_score"] > 0.5
    assert (study.table("both").event_f1 > 0.5).all()


def test_a_speaker_whom_the_starter_has_heard_is_counted(study):
    assert study.table("alone").seen_speakers.tolist() == [1]
    assert study.table("both").seen_speakers.tolist() == [0, 0]
