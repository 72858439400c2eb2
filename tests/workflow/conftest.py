import shutil
from copy import deepcopy

import pytest
from helpers import ROOT, simulated_rows, write_manifest
from workflows import Study

TINY = {"epochs": 2, "stretch_s": 6, "window_s": 2}
CONFIG = {
    "corpora": {"mine": {"manifest": "my data/manifest.csv", "folds": 2, "shards": 2}},
    "systems": {
        "lstm": TINY | {"hidden": 8, "epochs": 40, "patience": 40, "keep_pct": 50},
        "raw_cnn": TINY | {"filters": [2, 2, 2, 2]},
        "fusion": {"fuse": ["lstm", "raw_cnn"]},
    },
    "tables": {
        "cross_db": {
            "train": ["mine"],
            "test": ["mine"],
            "systems": ["pause_rule", "lstm", "raw_cnn", "fusion"],
        }
    },
}
SPEAKERS = ["007", "7", "NA", "Zoë 1.b", "=1+1", "$x_$"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "built" in item.fixturenames:  # one worker builds it, once
            item.add_marker(pytest.mark.xdist_group("workflow"))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A copy of the workflow, and a study that it has finished, both with a space in their path."""
    folder = tmp_path_factory.mktemp("built")
    workflow = folder / "the workflow"
    for name in ("src", "rules", "workflow_scripts", "envs", "profiles", "configs"):
        shutil.copytree(ROOT / name, workflow / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, workflow)
    study = Study(folder / "a study", workflow)
    rows = simulated_rows(study.folder / "my data", speakers=6, duration_s=20)
    study.rows = [
        row | {"recording": s, "speaker": s} for row, s in zip(rows, SPEAKERS, strict=True)
    ]
    write_manifest(study.folder / "my data/manifest.csv", study.rows)
    study.configure(CONFIG)
    study.run("cross_db")
    return study


@pytest.fixture
def study(built, tmp_path):
    """A copy of both, free to be changed."""
    shutil.copytree(built.folder.parent, tmp_path, dirs_exist_ok=True)
    copy = Study(tmp_path / "a study", tmp_path / "the workflow")
    copy.rows, copy.config = deepcopy(built.rows), deepcopy(CONFIG)
    return copy
