import json
import os
import shutil
import subprocess

import pandas as pd
import pytest
from matplotlib.image import imread

from breathline.cli import main

PROMISED = [
    *("train_corpus", "test_corpus", "system", "data", "r", "r_low", "r_high", "r_pooled", "mse"),
    *("ccc", "rate_true", "rate_pred", "rate_error_pct", "rate_mae", "event_sensitivity"),
    *("event_precision", "tidal_error_pct"),
]
TABLE = "results/tables/cross_db.csv"


def test_the_table_has_the_promised_columns(built, capsys):
    table = built.table("cross_db").set_index("system", drop=False)
    assert table[PROMISED].notna().all().all()
    assert ((table.r_low < table.r) & (table.r < table.r_high)).all()
    assert table.r["pause_rule"] > 0.5
    assert table.speakers.tolist() == [6] * 4
    assert not table.mixed_code.any()
    main(["show", str(built.folder / TABLE), "--columns", "system", "r"])
    assert f"pause_rule  {table.r['pause_rule']:.3f}" in capsys.readouterr().out


def test_each_recording_is_predicted_by_the_fold_that_never_saw_its_speaker(built):
    predicted = pd.read_parquet(built.folder / "results/predictions/mine/fusion/mine.parquet")
    assert sorted(
        predicted.groupby(["recording", "fold"]).size().index.get_level_values(0)
    ) == sorted(row["recording"] for row in built.rows)
    for fold, rows in predicted.groupby("fold"):
        about = json.loads(
            (built.folder / f"results/models/mine/lstm/fold-{fold}/model.json").read_text()
        )["about"]
        sides = [*rows.recording.unique(), *about["train_speakers"], *about["validation_speakers"]]
        assert len(sides) == len(set(sides)) == 6
        assert {"torch", "torchaudio", "xgboost", "soxr", "numba"} <= set(about["versions"])


def test_figures_and_the_report(built, tmp_path):
    figures = sorted(built.folder.glob("results/figures/cross_db/*.png"))
    assert [path.stem for path in figures] == [
        "first_layer",
        "learning_curves",
        "prediction",
        "rate_agreement",
    ]
    assert all(imread(path).shape[0] > 200 for path in figures)  # a notice would be 110 high
    built.run("--report", tmp_path / "report.html")
    assert "rate_agreement.png" in (tmp_path / "report.html").read_text()


def test_snakemake_lint_is_clean(built):
    assert "good condition" in built.run("--lint")


def test_a_job_runs_by_hand_from_its_log(study):
    before = (study.folder / TABLE).read_bytes()
    (study.folder / TABLE).unlink()
    command = (study.folder / "results/logs/tables/cross_db.csv.log").read_text().splitlines()[1]
    subprocess.run(command, shell=True, cwd=study.folder, check=True)
    assert (study.folder / TABLE).read_bytes() == before


def test_real_recordings_as_test_only_corpora(study, real_data):
    for name in ("speech_with_belt", "labelled_breaths"):
        study.config["corpora"][name] = {
            "manifest": str(real_data / name / "manifest.csv"),
            "shards": 1,
        }
    study.config["systems"]["chosen"] = {"best_of": ["pause_rule", "twitchy"]}
    study.config["systems"]["twitchy"] = {"like": "pause_rule", "min_pause_s": 5}
    study.config["tables"]["cross_db"] |= {
        "test": ["speech_with_belt", "labelled_breaths"],
        "systems": ["chosen"],
    }
    study.configure(study.config)
    study.run(TABLE)
    with_belt, labelled = study.table("cross_db").to_dict("records")
    assert (with_belt["data"], with_belt["events"], labelled["events"]) == ("real", 4, 27)
    assert with_belt["r"] > 0.5
    assert pd.isna([with_belt["r_low"], labelled["r"], labelled["rate_mae"]]).all()
    assert labelled["event_sensitivity"] > 0.5


@pytest.mark.skipif(
    not os.environ.get("BREATHLINE_TEST_SLURM"),
    reason="needs the one-node SLURM that .ci/run starts",
)
def test_slurm_gives_the_same_table(built, study):
    shutil.rmtree(study.folder / "results/models/mine/raw_cnn/fold-0")
    for name in ("predictions/mine/raw_cnn", "scores/cross_db/mine/raw_cnn", "tables"):
        shutil.rmtree(study.folder / "results" / name)
    printed = study.run(
        *(TABLE, "--profile", study.workflow / "profiles/slurm", "--slurm-no-account"),
        *("--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "3"),
        *("--seconds-between-status-checks", "1"),
    )
    assert (
        printed.count("has been submitted with SLURM jobid") == 2
    )  # train and predict; the rest is local
    assert (study.folder / TABLE).read_bytes() == (built.folder / TABLE).read_bytes()
