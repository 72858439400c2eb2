"""`load_predictions`, and what else takes results out of a study."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT, prepared, simulated_rows
from tabled import LSTM, MAJORITY, MEDIAN, RULE, estimates, signals, take, wave
from typesetting import needs_latex, typeset

import breathline
from breathline import Signal, paths
from breathline.cli import main
from breathline.corpora.prepared import write_shard
from breathline.jobs.generate import generate
from breathline.publishing import prose

V1 = ROOT / "tests/stored/v1/results"


def test_predictions_meet_the_belt_by_time_and_folds_are_averaged(bench):
    """The belt starts late, ends early, has a gap, and runs at twice the rate."""
    times = 2.01 + np.arange(2000) / 50
    belt = Signal(np.where((times > 10) & (times < 11), np.nan, np.sin(times)), 50, 2.01)
    bench.corpus("field", [replace(take("a"), belt=belt), take("b")])
    clock = np.arange(1500) / 25
    folds = [signals(k, a=np.sin(clock) + k * np.cos(3 * clock), b=clock * k) for k in (0, 1)]
    bench.system("s", RULE, *folds)
    frame = breathline.load_predictions("results", "lab", "s", test="field")
    a, b = (frame[frame.recording == name] for name in "ab")
    assert (a.time_s.min(), a.time_s.max()) == pytest.approx((0.01, 59.95))
    np.testing.assert_allclose(a.prediction, np.sin(a.time_s) + np.cos(3 * a.time_s) / 2, atol=2e-3)
    known = a.dropna(subset="belt")
    np.testing.assert_allclose(known.belt, np.sin(known.time_s), atol=1e-6)
    assert len(known) == 1950
    assert a.prediction.corr(a.belt) == pytest.approx(bench.row("breathing").r, abs=1e-6)
    assert (list(b.prediction), b.belt.count()) == (pytest.approx(clock / 2), 0)


def test_the_manifests_columns_come_along_as_what_they_are(bench):
    rows = [
        take("007", speaker="01", age="40,5", code="007", fold="x", fvc="3", sex="F"),
        take("8", speaker="2", age="NA", code="8", fold="y", fvc="4"),
    ]
    bench.corpus("field", rows)
    bench.system("s", MEDIAN, estimates(**{"8": 3.5, "007": 2.5}))
    frame = breathline.load_predictions(Path.cwd(), "lab", "s", "field")
    shown = frame[
        ["recording", "speaker", "prediction", "age", "code", "manifest_fold", "fvc", "sex"]
    ]
    assert shown.astype(object).fillna("none").to_numpy().tolist() == [
        ["8", "2", 3.5, "none", "8", "y", 4, "none"],
        ["007", "01", 2.5, 40.5, "007", "x", 3, "F"],
    ]


def test_seeds_that_a_table_no_longer_has_are_left_out(bench):
    bench.corpus("field", [take("a", wave(10))])
    bench.repeated("s", LSTM, signals(a=wave(10)), signals(a=wave(12)))

    def seeds():
        bench.table("breathing")
        return list(breathline.load_predictions("results", "lab", "s", "field").filter(like="seed"))

    assert seeds() == ["prediction_seed_0", "prediction_seed_1"]
    del bench.job["seeds"]
    assert seeds() == []


def test_the_table_of_the_first_release_recomputes():
    for row in pd.read_csv(V1 / "tables/stored.csv").itertuples():
        frame = breathline.load_predictions(V1, row.train_corpus, row.system)
        each = [own.prediction.corr(own.belt) for _, own in frame.groupby("recording")]
        assert np.mean(each) == pytest.approx(row.r, abs=1e-5)


def test_a_derived_corpus_keeps_the_columns_of_its_speakers(tmp_path):
    rows = simulated_rows(tmp_path, speakers=2, recordings=2, duration_s=6)
    rows = [row | {"age": row["speaker"][-1], "take": row["recording"][-1]} for row in rows]
    write_shard(tmp_path / "shard", prepared(tmp_path, rows))
    derive = {"derive": {"recipe": "mix"}}
    generate(derive, {"speech": [tmp_path / "shard"]}, manifest := tmp_path / "mixed/manifest.csv")
    mixed = pd.read_csv(manifest)
    assert (list(mixed.age), list(mixed.sex)) == ([0, 0, 1, 1], [row["sex"] for row in rows])
    assert "take" not in mixed


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (MAJORITY | {"target": "Speaker"}, "to name its speakers"),
        (MAJORITY | {"target": "person"}, "to name its speakers"),
        (MAJORITY | {"model": "dtw_knn"}, "consists of its training examples"),
    ],
)
def test_a_model_that_is_made_of_its_participants_is_not_packed(bench, capsys, settings, cause):
    classes = ["ann", "bo"] if settings["target"] == "person" else ["x", "y"]
    bench.model("s", settings, heard=("ann", "bo"), facts={"classes": classes})
    assert main(["pack", paths.model("lab", "s", 0), "--out", "gift"]) == 1
    assert cause in capsys.readouterr().err
    assert not Path("gift").exists()


@needs_latex
def test_every_source_that_a_text_may_cite_is_there_and_compiles(tmp_path):
    folder = ROOT / "src/breathline/publishing"
    code = " ".join(path.read_text(encoding="utf-8") for path in folder.glob("*.py"))
    cited = sorted(set(re.findall(r"@([a-z]+\d{4}|breathline)", code)))
    entries = re.findall(r"@\w+\{(\w+),", (folder / "references.bib").read_text())
    assert cited == sorted(entries)
    text = f"**A.** `a_b/{{c}}%` and 5 % [{'; '.join(f'@{key}' for key in cited)}]."
    typeset(tmp_path, prose.as_latex(text), bibliography=prose.bibtex([text]))
    assert (tmp_path / "t.bbl").read_text().count("bibitem") == len(cited)


def test_the_citation_file_has_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == breathline.__version__
