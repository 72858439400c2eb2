"""What the manual of release 61faf69 shows must go on working."""

import os
import shutil
import subprocess
import sys
from functools import reduce
from importlib import import_module

import pytest
from helpers import ROOT

import breathline
from breathline.old_names import MOVED

SHOWN = [
    "corpora.layouts.compare2020:rows",
    "corpora.prepared:Recording",
    "corpora.recipes.mix:write",
    "corpora.simulators.read:Options",
    "dsp.emd:emd",
    "dsp.foley:cough",
    "features.cache:Item",
    "features.cache:read_cache",
    "features.extract:extract_whole",
    "features.extractors.logmel:extract",
    "features.framed:",
    "io.mapped:",
    "models._geometry:Shape.causal",
    "models.raw_cnn:build",
    *(f"options:{name}" for name in ("Count", "Fraction", "Literal", "NonNegative", "Percent")),
    *(f"options:{name}" for name in ("Positive", "Settings", "Span", "Whole", "dataclass", "pick")),
    "planning.plan:",
    "report.figures.roc:draw",
    "tables.breathing:summarise",
    *(f"tables.cell:Cell.{name}" for name in ("head", "predictions", "scores", "models")),
    *("tables.cell:Cell.recordings", "tables.cell:Cell.settings"),
    *(f"tasks.{task}:predict" for task in ("breathing", "cough", "spirometry", "breath_id")),
    "tasks.breathing:Options",
    "tasks.cough_detection:detect",
    "training.fold:Fold",
    *("training.loop:fit", "training.loop:restore"),
    *(f"training.saved:{name}" for name in ("Fitted", "SavedModel", "load_model")),
    "training.settings:Options",
]


@pytest.mark.parametrize("name", SHOWN)
def test_a_name_is_where_it_was(name):
    module, _, within = name.partition(":")
    assert reduce(getattr, filter(None, within.split(".")), import_module(f"breathline.{module}"))


def test_the_package_exports_what_it_did():
    released = (
        "Analysis InputError InputWarning Signal analyze breath_events emd read_audio read_belt"
    )
    assert all(getattr(breathline, name) for name in released.split())
    assert set(released.split()) <= set(breathline.__all__)


@pytest.mark.parametrize(("old", "new"), [pair for pair in MOVED.items() if "{" not in pair[0]])
def test_an_old_path_gives_the_very_same_module(old, new):
    assert import_module(f"breathline.{old}") is import_module(f"breathline.{new}")


def test_a_path_that_never_was_is_not_made_up():
    with pytest.raises(ModuleNotFoundError):
        import_module("breathline.tables.nothing")


DROPPED_IN = {
    "corpora/layouts/mine.py": "from breathline.corpora.layouts.esc50 import rows",
    "corpora/simulators/mine.py": "from breathline.corpora.simulators.read import Options, write",
    "corpora/recipes/mine.py": "from breathline.corpora.recipes.mix import ROLES, Options, write",
    "features/extractors/mine.py": "from .logmel import Options, extract",
    "tasks/mine.py": "from breathline.tasks.breathing import *",
    "tables/mine.py": "from breathline.tables.breathing import *\nFIGURES = ('mine',)",
    "report/figures/mine.py": "from breathline.report.figures.prediction import draw",
}
PLAN = """
from helpers import ROOT, configured
from breathline.planning.plan import Plan

config = configured(
    corpora={
        "a": {"layout": "mine", "path": "."},
        "b": {"simulate": {"style": "mine"}},
        "c": {"derive": {"recipe": "mine", "from": {"speech": "b"}}},
    },
    features={"f": {"extractor": "mine"}},
    systems={"s": {"model": "gru", "features": "f"}},
    tables={"t": {"kind": "mine", "train": ["c"], "systems": ["s"]}},
)
plan = Plan(config, ROOT / "workflow_scripts")
plan.step("figure", table="t", figure="mine")
job = plan.step("train", corpus="c", system="s", fold=0).job
from breathline import plugins
print(job["settings"]["hidden"], plan.targets("t")[1], "mine" in plugins.names("task"))
"""


def test_a_module_in_any_plug_in_folder_is_found(tmp_path):
    package = shutil.copytree(ROOT / "src/breathline", tmp_path / "breathline")
    shutil.copy(ROOT / "tests/plugins/released_gru.py", package / "models/gru.py")
    for name, text in DROPPED_IN.items():
        (package / name).write_text(text)
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    printed = subprocess.check_output(
        [sys.executable, "-c", PLAN], cwd=tmp_path, text=True, env=environment
    )
    assert printed == "64 results/figures/t/mine.png True\n"
