"""The manual's paper.yaml, from `breathline init` to a packed model, at a smaller size."""

import json
import re
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT
from typesetting import needs_latex, typeset
from workflows import Study

import breathline
from breathline import InputError
from breathline.cli import main

pytestmark = pytest.mark.xdist_group("paper")

SMALL = {"simulate": {"speakers": 12, "duration_s": 16}}
OVERLAY = {
    "corpora": {"lab": SMALL | {"belt_lowpass_hz": 3}, "calls": SMALL},
    "systems": {
        "ours": {"epochs": 2, "hidden": 8, "stretch_s": 6, "window_s": 2},
        "less": {"grid": {"train_fraction": [0.5, 1]}},
        "both": {"fuse": ["ours", "pause_rule"], "repeats": 1},
    },
    "tables": {
        "main": {"train": ["lab"]},
        "people": {"kind": "measures", "train": ["lab"], "systems": ["ours", "both"], "by": "sex"},
    },
}


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("paper") / "study")
    assert main(["init", str(study.folder)]) == 0
    study.configure(OVERLAY)
    study.overlays = [study.folder / "paper.yaml"]
    study.printed = study.run("main", "by_sex", "amount", "people", overlays=study.overlays)
    study.results = study.folder / "results"
    return study


def mean_r(frame, column="prediction"):
    return np.mean([own[column].corr(own.belt) for _, own in frame.groupby("recording")])


def test_the_manual_shows_the_config_that_init_writes(paper):
    page = (ROOT / "docs/paper.md").read_text(encoding="utf-8")
    shown = re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1]
    assert yaml.safe_load(shown) == yaml.safe_load(paper.overlays[0].read_text())


def test_a_groups_row_recomputes_from_the_predictions(paper):
    frame = breathline.load_predictions(paper.results, "lab", "pause_rule")
    assert list(frame.columns[:6]) == [
        "recording",
        "speaker",
        "fold",
        "time_s",
        "prediction",
        "belt",
    ]
    rows = paper.table("by_sex").query("system == 'pause_rule'").set_index("sex")
    assert list(rows.index) == ["all", "F", "M"]
    for sex, own in [("all", frame), *frame.groupby("sex")]:
        assert rows.r[sex] == pytest.approx(mean_r(own), abs=1e-5)
        assert rows.speakers[sex] == own.speaker.nunique()
    assert frame.groupby("speaker").fold.nunique().eq(1).all()


@pytest.mark.parametrize("test", ["lab", "calls"])
def test_a_row_of_repeats_recomputes_from_the_predictions(paper, test):
    frame = breathline.load_predictions(paper.results, "lab", "ours", test)
    assert not frame.duplicated(["recording", "time_s"]).any()
    assert frame.fold.isna().all() == (test == "calls")
    r = [mean_r(frame, f"prediction_seed_{seed}") for seed in range(3)]
    rule, row = paper.table("main").query("test_corpus == @test").to_dict("records")
    assert [row["r"], row["r_sd"]] == pytest.approx([np.mean(r), np.std(r, ddof=1)], abs=1e-5)
    assert row["difference"] == pytest.approx(np.mean(r) - rule["r"], abs=1e-5)
    assert (len(set(r)), row["repeats"], row["seen_speakers"]) == (3, 3, 0)
    last = breathline.load_predictions(paper.results, "lab", "ours", test, seed=2)
    assert [mean_r(frame), mean_r(last)] == [r[0], r[2]]


def test_predictions_that_are_not_there_are_refused_with_those_that_are(paper):
    for words, cause in (
        (("lab", "our"), "no system 'our'. Choose from: both, "),
        (("lap", "ours"), "no training corpus 'lap'. Choose from: lab."),
        (("lab", "both", "calls"), "Set `test` to one of: lab."),
    ):
        with pytest.raises(InputError, match=cause):
            breathline.load_predictions(paper.results, *words)


def test_the_whole_share_is_not_trained_again_and_half_has_half_the_speakers(paper):
    logs = paper.results.glob("logs/models/lab/*/fold-0.log")
    trained = [log.parent.name for log in logs if "workflow_scripts/train.py" in log.read_text()]
    seeds = ["", "_seed-1", "_seed-2"]
    names = [name + seed for name in ("less_train_fraction-0p5", "ours") for seed in seeds]
    assert sorted(trained) == [*names, "pause_rule"]
    assert paper.printed.count("rule prepare:") == 2
    _, half, whole = paper.table("amount").to_dict("records")
    assert whole["r"] == paper.table("main").r[1]
    assert [half["train_speakers"], whole["train_speakers"]] == [3, 5]
    assert whole["train_minutes"] == pytest.approx(5 * 16 / 60, abs=1e-4)
    again = paper.run("-n", "main", "by_sex", "amount", "people", overlays=paper.overlays)
    assert "Nothing to be done" in again


def test_measures_by_group_are_means_over_speakers(paper):
    table = paper.table("people").query("system == 'both'").set_index("sex")
    breaths = pd.read_csv(paper.results / "tables/people.breaths.csv")
    counts = breaths.query("system == 'both'").groupby(["sex", "speaker"]).size()
    assert table.breaths["F"] == pytest.approx(counts["F"].mean(), abs=1e-4)
    assert table.breaths_low["all"] < table.breaths["all"] < table.breaths_high["all"]
    assert table.reference_amplitude.isna().all()  # each belt has a unit of its own
    assert set(breaths.query("system == 'ours'").seed) == {0, 1, 2}


def test_figures_are_vectors_of_the_named_system_and_fit(paper):
    found = {
        path.relative_to(paper.results / "figures").as_posix()
        for path in paper.results.glob("figures/*/*.pdf")
    }
    assert found == {
        *(f"main/{name}.pdf" for name in ("prediction", "rate_agreement", "learning_curves")),
        *("by_sex/groups.pdf", "amount/data_curve.pdf"),
    }
    drawn = (paper.results / "figures/main/prediction.svg").read_text(encoding="utf-8")
    assert ("ours: lab" in drawn, "read_03_0" in drawn, "pause_rule" in drawn) == (
        True,
        True,
        False,
    )
    assert "does not fit" not in paper.printed


def test_the_methods_say_what_was_done(paper):
    texts = {
        n: (paper.results / f"methods/{n}/methods.md").read_text()
        for n in ("main", "by_sex", "amount")
    }
    for said in (
        "`lab` has 12 recordings of 12 speakers (3.2 min; simulated data)",
        "In `lab`, belts were summed over their channels, low-passed at 3 Hz",
        "split by speaker into 2 folds",
        "5 speakers for training and 1 for validation",
        "`gru.py`, one GRU layer over spectral frames (`hidden: 8`",
        "ran for 2 epochs",
        "trained 3 times, with the seeds 0, 1 and 2",
        f"breathline {breathline.__version__}",
    ):
        assert said in texts["main"]
    assert ["rows by `sex`" in text for text in texts.values()] == [False, True, False]
    assert ["share of its training speakers" in text for text in texts.values()] == [
        False,
        False,
        True,
    ]


def test_the_report_has_the_versions_and_the_users_model(paper, tmp_path):
    paper.run("main", "--report", tmp_path / "report.zip", overlays=paper.overlays)
    with zipfile.ZipFile(tmp_path / "report.zip") as report:
        files = {name.rpartition("/")[2]: report.read(name) for name in report.namelist()}
    assert (paper.folder / "gru.py").read_bytes() in files["code.txt"]
    assert f"numpy,{np.__version__},{np.__version__}" in files["versions.csv"].decode()


@needs_latex
def test_the_latex_compiles_with_its_references_and_fits(paper, tmp_path, capsys):
    for name, *more in (["main"], ["main", "--train-by-test"], ["by_sex"], ["amount"], ["people"]):
        path = paper.results / f"tables/{name}.csv"
        assert main(["show", str(path), "--paper", "--format", "latex", *more]) == 0
        print()
    methods = paper.results / "methods/main"
    body = (methods / "methods.tex").read_text() + "\n" + capsys.readouterr().out
    typeset(tmp_path, body, bibliography=(methods / "references.bib").read_text())
    assert "jackknife" in (tmp_path / "t.bbl").read_text()


@pytest.mark.parametrize("system", ["ours", "both"])
def test_a_pack_names_nobody_and_gives_the_same_curve(paper, tmp_path, system):
    folder, own = paper.results / "models/lab" / system, paper.folder / "gru.py"
    assert main(["pack", str(folder), str(own), "--out", str(tmp_path / "gift.zip")]) == 0
    shutil.unpack_archive(tmp_path / "gift.zip", tmp_path)
    about = json.loads((folder / "fold-0/model.json").read_text())["about"]
    secrets = [*about["train_speakers"], *about["audio_files"], str(paper.folder)]
    files = [path for path in (tmp_path / "gift").rglob("*") if path.is_file()]
    assert {path.suffix for path in files} == {".json", ".safetensors", ".onnx", ".md", ".py"}
    assert [(p.name, s) for p in files for s in secrets if s.encode() in p.read_bytes()] == []
    audio = paper.results / "corpora/calls/source/conversational_00_0.wav"
    found, expected = (breathline.analyze(audio, m) for m in (tmp_path / "gift", [folder, own]))
    np.testing.assert_allclose(found.breathing.samples, expected.breathing.samples, atol=1e-3)
    card = (tmp_path / "gift/CARD.md").read_text(encoding="utf-8")
    assert ("5 speakers a fold" in card, "--model gift\n" in card) == (True, True)
    assert (f"{paper.table('main').r[1]:.3f} [" in card) == (system == "ours")


def test_pack_needs_the_users_file_and_overwrites_nothing(paper, tmp_path, capsys):
    folder = str(paper.results / "models/lab/ours")
    assert main(["pack", folder, "--out", str(tmp_path / "gift")]) == 1
    assert "gru.py" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
    assert main(["pack", folder, "--out", str(paper.results)]) == 1
    assert "is there already" in capsys.readouterr().err
