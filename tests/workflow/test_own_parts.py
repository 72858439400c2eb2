"""A study folder with a model, an extractor, a loss, a layout and a kind of table of its own."""

import json
import shutil
import sys

import pytest
from helpers import ROOT, simulated_rows, write_manifest
from workflows import Study

import breathline
from breathline import InputError, InputWarning
from breathline.cli import main

pytestmark = pytest.mark.xdist_group("own_parts")

GRU = (ROOT / "tests/plugins/released_gru.py").read_text()
FILES = {
    "gru.py": GRU,
    "sizes.py": "WIDTH = 4\n",
    "wide.py": GRU.replace("= 64", "= WIDTH").replace(
        "TASKS =", "from sizes import WIDTH\nTASKS ="
    ),
    # This has the name of one of the workflow's scripts.
    "features.py": "HOP = 320\n",
    "energy.py": """
import numpy as np
from breathline import Signal
from features import HOP

def extract(audio, options):
    frames = audio.samples[: len(audio) // HOP * HOP].reshape(-1, HOP)
    levels = np.log(frames.var(1, keepdims=True) + 1e-9)
    return Signal(levels, audio.rate / HOP, HOP / 2 / audio.rate)
""",
    "power.py": """
from dataclasses import dataclass

@dataclass
class Options:
    power: float = 2

def loss(prediction, target, options):
    return (prediction - target).abs().pow(options.power).mean()
""",
    "lab.py": """
import csv

def rows(root):
    with (root / "list.csv").open() as file:
        return list(csv.DictReader(file))
""",
    "spread.py": """
import pandas as pd

TASKS = ("breathing",)

def score(cell, options):
    return cell.predictions().groupby("recording").prediction.std().reset_index()

def summarise(cells, options):
    return pd.DataFrame([c.head() | {"recordings": len(c.scores())} for c in cells])
""",
}
TINY = {"epochs": 1, "stretch_s": 4, "window_s": 1}
SYSTEMS = ["as_printed", "mine"]
CONFIG = {
    "corpora": {"lab": {"layout": "./lab.py", "path": "data", "folds": 1, "shards": 1}},
    "features": {"energy": {"extractor": "./energy.py"}},
    "systems": {
        "as_printed": TINY | {"model": "./gru.py", "hidden": 4},
        "mine": TINY | {"model": "wide.py", "features": "energy", "loss": "./power.py", "power": 3},
    },
    "tables": {"t": {"kind": "./spread.py", "train": ["lab"], "systems": SYSTEMS}},
}
AFTER_MINE = {"predictions/lab/mine/lab.parquet", "scores/t/lab/mine/lab.parquet", "tables/t.csv"}
MODEL = "results/models/lab/mine"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("own") / "a study")
    rows = simulated_rows(study.folder / "data", speakers=3, duration_s=12)
    write_manifest(study.folder / "data/list.csv", rows)
    for name, text in FILES.items():
        (study.folder / name).write_text(text)
    study.configure(CONFIG)
    study.run("t")
    return study


@pytest.fixture
def own(finished, tmp_path):
    """The finished study, with its own files put back afterwards."""
    yield finished
    for name, text in FILES.items():
        (finished.folder / name).write_text(text)


def edit(study, name, old, new):
    assert old in FILES[name]
    (study.folder / name).write_text(FILES[name].replace(old, new))


def test_all_five_kinds_of_file_give_a_table(own):
    table = own.table("t")
    assert (table.system.tolist(), table.recordings.tolist()) == (SYSTEMS, [1, 1])
    settings = json.loads((own.folder / MODEL / "fold-0/model.json").read_text())["settings"]
    assert (settings["hidden"], settings["power"]) == (4, 3)


@pytest.mark.parametrize(
    ("name", "old", "new", "jobs"),
    [
        ("sizes.py", "4", "5", {"models/lab/mine/fold-0", *AFTER_MINE}),
        ("sizes.py", "4", "4  # a remark", set()),
        ("power.py", ".mean()", ".sum()", {"models/lab/mine/fold-0", *AFTER_MINE}),
        (
            "features.py",
            "320",
            "160",
            {"features/lab/energy/clean/shard-0", "models/lab/mine/fold-0", *AFTER_MINE},
        ),
        (
            "spread.py",
            "std",
            "var",
            {*(f"scores/t/lab/{s}/lab.parquet" for s in SYSTEMS), "tables/t.csv"},
        ),
    ],
)
def test_an_edit_runs_what_rests_on_it_and_nothing_else(own, name, old, new, jobs):
    edit(own, name, old, new)
    assert own.jobs("-n", "t") == (jobs and jobs | {"methods/t/methods.md"})


def test_a_mistake_in_a_layout_or_in_training_is_named_with_its_line(own, tmp_path):
    copy = Study(shutil.copytree(own.folder, tmp_path / "copy"))
    edit(copy, "power.py", ".abs()", ".absolut()")
    assert "breathline: power.py, line 9: AttributeError" in copy.run("t", fails=True)
    edit(copy, "lab.py", "list.csv", "lost.csv")
    printed = copy.run("t", fails=True)
    assert "breathline: lab.py, line 5: FileNotFoundError" in printed
    assert "Traceback" not in printed


def test_analyze_runs_only_the_files_that_it_is_given(own, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(own.folder)
    monkeypatch.delitem(sys.modules, "features", raising=False)
    audio = "data/read_00_0.wav"
    for named, missing in (([], "wide.py"), (["wide.py"], "energy.py")):
        with pytest.raises(InputError, match=rf"{missing}.*name it too"):
            breathline.analyze(audio, [MODEL, *named])
    models = [word for name in (MODEL, "wide.py", "energy.py") for word in ("--model", name)]
    assert main(["analyze", audio, "--out", str(tmp_path), *models]) == 0
    assert "lab/mine" in (tmp_path / "read_00_0/summary.json").read_text()
    edit(own, "wide.py", "hop=1", "hop=2 - 1")
    with pytest.warns(InputWarning, match="changed since the model was trained"):
        breathline.analyze(audio, [MODEL, "wide.py", "energy.py"])
