"""Each folder here is a finished study of simulated speech, as a format version stored it.

They are never rebuilt. A new format version adds a folder, and the older ones must still pass.
"""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from breathline import analyze, paths
from breathline.corpora.manifest import read_rows
from breathline.corpora.prepare import prepare
from breathline.corpora.prepared import read_recordings
from breathline.corpora.settings import Options
from breathline.features.cache import read_cache
from breathline.features.extract import extract_whole
from breathline.io.stored import FORMAT_VERSION, read_parquet
from breathline.jobs.folds import predict_corpus
from breathline.jobs.tables import write_scores, write_table
from breathline.options import pick
from breathline.planning.plan import Plan, load_config

SYSTEMS = ("pause_rule", "tiny")


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def plan(request, tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name(f"v{request.param}"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return Plan(load_config(ROOT, {}), ROOT / "workflow_scripts")


def test_prepared_recordings_and_features_open_whole(plan):
    corpus = plan.config.corpora["mine"]
    stored = read_recordings([paths.prepared("mine", 0)], verify_audio=True)
    cache = read_cache([paths.features("mine", "coarse", paths.CLEAN, 0)])
    assert [recording.speaker for recording in stored] == ["007", "NA", "Zoë 1.b"]
    for old, row in zip(stored, read_rows(corpus), strict=True):
        new, _ = prepare(row, pick(Options, corpus))
        features = extract_whole(old.audio, plan.config.features["coarse"])
        for was, now in (
            (old.audio, new.audio),
            (old.belt, new.belt),
            (cache[old.id][0], features),
        ):
            assert (was.rate, was.start_s) == (now.rate, pytest.approx(now.start_s))
            np.testing.assert_allclose(was.samples, now.samples, rtol=1e-3, atol=1e-4)
        assert old.labels == new.labels
        pd.testing.assert_frame_equal(
            old.events, new.events.reset_index(drop=True), check_dtype=False
        )


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_model_predicts_what_it_did(plan, system):
    path = Path(paths.predictions("mine", system, "mine"))
    old = read_parquet(path)
    path.unlink()
    predict_corpus(plan.step("predict", train="mine", system=system, test="mine").job)
    pd.testing.assert_frame_equal(read_parquet(path)[old.columns], old, atol=1e-4)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_model_analyses_a_recording(plan, system):
    analysis = analyze("data/read_00_0.wav", Path(paths.model("mine", system, 0)))
    assert analysis.summary["breathing_model"] == f"mine/{system}/fold-0"
    assert np.nanstd(analysis.breathing.samples) > 0


@pytest.mark.parametrize("scored_again", [(), SYSTEMS])
def test_scores_and_predictions_give_the_table_that_they_did(plan, scored_again):
    path = Path(paths.table("stored"))
    old = pd.read_csv(path).drop(columns="mixed_code")
    path.unlink()
    for system in scored_again:
        cell = {"train": "mine", "system": system, "test": "mine"}
        write_scores(plan.step("score", table="stored", **cell).job)
    write_table(plan.step("table", table="stored").job)
    new = pd.read_csv(path)
    assert set(old) <= set(new)
    assert set(new.detector) == {"adaptive" if scored_again else "legacy"}
    if scored_again:  # another detector counts the breaths now
        old = old.drop(columns=old.filter(regex="^(rate|event|tidal)").columns)
    pd.testing.assert_frame_equal(new[old.columns], old, atol=1e-4)
