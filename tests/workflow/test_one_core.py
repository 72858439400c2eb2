"""What the workflow trains, `analyze` applies in just the same way."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, simulated_rows, write_manifest
from workflows import Study

import breathline
from breathline import InputWarning
from breathline.inference.events import timeline
from breathline.io.audio import read_audio, write_audio

TABLE = "results/tables/cross_db.csv"
COUNTS = """
import pandas as pd
TASKS = ("breathing",)
def score(cell, options):
    return pd.DataFrame({"smoker": [r.labels.get("smoker", "") for r in cell.recordings()]})
def summarise(cells, options):
    return pd.DataFrame([c.head() | {"smokers": (c.scores().smoker == "yes").sum()} for c in cells])
"""


@pytest.fixture(scope="module")
def hummed(tmp_path_factory):
    """A study of corpora that are prepared in three ways, with a hum that only some keep."""
    study = Study(tmp_path_factory.mktemp("hummed"))
    rows = simulated_rows(study.folder, speakers=3, duration_s=20)
    for row in rows:
        audio = read_audio(study.folder / row["audio"])
        hum = 0.01 * np.sin(2 * np.pi * 25 * audio.times) + 0.0005 * np.sin(
            2 * np.pi * 90 * audio.times
        )
        write_audio(study.folder / row["audio"], audio.with_samples(audio.samples + hum))
    write_manifest(study.folder / "lab.csv", rows)
    corpus = {"manifest": "lab.csv", "folds": 1, "shards": 1}
    corpora = {
        "usual": corpus,
        "narrow": corpus | {"audio_rate_hz": 8000, "highpass_hz": 200},
        "unfiltered": corpus | {"highpass_hz": 0},
    }
    net = {"like": "lstm", "hidden": 8, "stretch_s": 6, "window_s": 2, "epochs": 3}
    study.configure({"corpora": corpora, "systems": {"net": net}})
    targets = [f"results/predictions/{name}/net/{name}.parquet" for name in corpora]
    study.printed = study.run(*targets, "results/predictions/narrow/net/usual.parquet")
    return study


@pytest.mark.xdist_group("hummed")
@pytest.mark.parametrize("corpus", ["usual", "narrow", "unfiltered"])
def test_the_curve_of_analyze_is_the_workflows_prediction(hummed, monkeypatch, corpus):
    stored = pd.read_parquet(hummed.folder / f"results/predictions/{corpus}/net/{corpus}.parquet")
    (name,) = set(stored.recording)
    seen = []
    monkeypatch.setattr(
        "breathline.analysis.recording.timeline", lambda t: seen.append(t) or timeline(t)
    )
    found = breathline.analyze(
        hummed.folder / f"{name}.wav", hummed.folder / f"results/models/{corpus}/net"
    )
    assert stored.prediction.std() > 0.02
    np.testing.assert_allclose(seen[0].breathing.at(stored.time_s), stored.prediction, atol=1e-3)
    ((start_s, end_s),) = found.talk_s  # beyond which the curve fades
    talk = stored[stored.time_s.between(start_s, end_s)]
    np.testing.assert_allclose(found.breathing.at(talk.time_s), talk.prediction, atol=1e-3)


@pytest.mark.xdist_group("hummed")
def test_a_corpus_that_is_prepared_unlike_the_models_gets_a_warning(hummed):
    (line,) = [line for line in hummed.printed.splitlines() if "the model has heard audio" in line]
    assert (
        "`audio_rate_hz: 8000` and `highpass_hz: 200`, and corpus 'usual' has 16000 and 50" in line
    )


def test_folds_that_are_left_from_an_earlier_training_are_not_averaged_in(study):
    study.config["corpora"]["mine"]["folds"] = 1
    study.config["systems"]["raw_cnn"]["filters"] = [3, 2, 2, 2]
    study.configure(study.config)
    study.run("results/models/mine/raw_cnn/fold-0/model.json")
    audio, models = (
        study.folder / "my data" / study.rows[0]["audio"],
        study.folder / "results/models/mine",
    )
    with pytest.warns(InputWarning, match="fold-1 is left over"):
        found = breathline.analyze(audio, models / "raw_cnn")
    alone = breathline.analyze(audio, models / "raw_cnn/fold-0")
    assert np.array_equal(found.breathing.samples, alone.breathing.samples)
    assert "left over" in " ".join(found.summary["warnings"])
    with pytest.warns(InputWarning, match="raw_cnn was trained again after fusion combined it"):
        breathline.analyze(audio, models / "fusion")


def test_a_late_column_runs_nothing_and_still_reaches_what_reads_it(study):
    manifest = study.folder / "my data/manifest.csv"
    (study.folder / "counts.py").write_text(COUNTS)
    study.config["tables"]["own"] = {"kind": "./counts.py", "train": ["mine"], "systems": ["lstm"]}
    study.configure(study.config)
    for smokers in (2, 5):
        write_manifest(
            manifest, [r | {"smoker": "yes" * (i < smokers)} for i, r in enumerate(study.rows)]
        )
        jobs = study.jobs("cross_db", "results/tables/own.csv")
        assert jobs == {"scores/own/mine/lstm/mine.parquet", "tables/own.csv"}
        assert study.table("own").smokers.tolist() == [smokers]


def test_the_starter_target_copies_what_its_key_names(study):
    study.configure(study.config | {"starter": {"breathing": "results/models/mine/lstm/fold-1"}})
    assert study.jobs("starter") == {"starter/breathing/fold-0"}
    copied = json.loads((study.folder / "results/starter/breathing/fold-0/model.json").read_text())
    assert (copied["about"]["system"], copied["about"]["fold"]) == ("lstm", 1)


def test_the_starter_config_of_the_first_release_is_planned(real_data, tmp_path):
    study = Study(tmp_path)
    study.configure({"threads": 1})
    printed = study.run(
        "-n", "starter", overlays=[ROOT / "tests/planning/released_starters/61faf69.yaml"]
    )
    assert "results/starter/breathing/fold-2/model.json" in printed
    assert "results/models/coughs_and_speech/coughnet_full/fold-0/model.json" in printed


def test_the_analyze_target_follows_code_and_keeps_a_persons_table(study):
    gru = (ROOT / "src/breathline/commands/study_template/gru.py").read_text()
    (study.folder / "gru.py").write_text(
        gru.replace("TASKS =", "from sign import SIGN\nTASKS =").replace(
            "return self.head", "return SIGN * self.head"
        )
    )
    (study.folder / "sign.py").write_text("SIGN = 1\n")
    (study.folder / "calls.csv").write_text(f"audio\nmy data/{study.rows[0]['audio']}\n")
    fold = "results/models/mine/gru/fold-0"
    study.config["systems"]["gru"] = {"model": "./gru.py", "hidden": 4, "epochs": 1, "stretch_s": 6}
    analyze = {"manifest": "calls.csv", "shards": 1, "report": False, "model": [fold, "gru.py"]}
    study.configure(study.config | {"analyze": analyze})
    study.run(f"{fold}/model.json")

    def curve():
        study.run("analyze")
        (file,) = study.folder.glob("results/analysis/*/breathing.csv")
        return pd.read_csv(file).breathing

    before = curve()
    assert study.jobs("-n", "analyze") == set()
    (table := study.folder / "results/analysis/summary.csv").write_text("my notes")
    (study.folder / "sign.py").write_text("SIGN = -1\n")
    assert curve().equals(-before + 0.0)
    assert table.read_text() == "my notes"
    assert "has changed since" in pd.read_csv(table.with_name("summary.new.csv")).warnings[0]
    events = study.workflow / "src/breathline/inference/events.py"
    events.write_text(events.read_text().replace("* weight).round(4)", "* weight).round(1)"))
    after = curve()
    assert after.equals(after.round(1))
    assert not before.equals(before.round(1))
