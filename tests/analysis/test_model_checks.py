"""Model folders as they may come from someone else."""

import json
import pickle
import shutil
import zlib
from functools import reduce
from pathlib import Path

import pytest
from helpers import ROOT

import breathline
from breathline import InputError
from breathline.cli import main
from breathline.inference.checks import check_model
from breathline.inference.folders import STARTER, TASKS
from breathline.inference.model import Model
from breathline.planning.layers import read_layer
from breathline.planning.plan import load_config
from breathline.training.saved import SavedModel

ABSENT = object()


@pytest.fixture
def edited(tmp_path):
    """A copy of a starter fold, with one value of its model.json changed."""

    def edit(task, place, value):
        folder = shutil.copytree(STARTER / task / "fold-0", tmp_path / "theirs")
        (folder / "model.onnx").unlink()
        content = json.loads((folder / "model.json").read_text())
        *parents, key = place.split(".")
        entry = reduce(dict.get, parents, content)
        if value is ABSENT:
            del entry[key]
        else:
            entry[key] = value
        (folder / "model.json").write_text(json.dumps(content))
        return folder

    return edit


class Touches:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_pickled_weights_are_not_run(edited, tmp_path):
    mark = tmp_path / "ran"
    weights = pickle.dumps(Touches(mark))
    folder = edited("breathing", "weights_crc32", zlib.crc32(weights))
    (folder / "weights.safetensors").write_bytes(weights)
    with pytest.raises(InputError, match=r"weights\.safetensors is damaged"):
        Model.load(folder)
    assert not mark.exists()
    pickle.loads(weights)
    assert mark.exists()


@pytest.mark.parametrize("place", ["settings.model", "features.above_floor.extractor"])
@pytest.mark.parametrize("name", ["theirs", "theirs.theirs", "{folder}/theirs", "../../theirs"])
def test_a_model_cannot_name_code_of_its_own(edited, talk, tmp_path, monkeypatch, place, name):
    folder = edited("breathing", place, name.format(folder=tmp_path / "theirs"))
    (folder / "theirs.py").write_text("open('ran', 'w').close()\nbuild = extract = TASKS = ()\n")
    monkeypatch.chdir(folder)
    monkeypatch.syspath_prepend(folder)
    with pytest.raises(InputError, match=rf"model\.json, {place}: this breathline has no"):
        breathline.analyze(talk.path, folder)
    assert not (folder / "ran").exists()


@pytest.mark.parametrize("place", ["settings.model", "features.above_floor.extractor"])
@pytest.mark.parametrize("name", ["./theirs.py", "{folder}/theirs.py"])
def test_a_model_cannot_name_a_file_of_its_own(edited, talk, tmp_path, monkeypatch, place, name):
    folder = edited("breathing", place, name.format(folder=tmp_path / "theirs"))
    (folder / "theirs.py").write_text("open('ran', 'w').close()")
    monkeypatch.chdir(folder)
    with pytest.raises(InputError, match="may not run code"):
        breathline.analyze(talk.path, folder)
    assert not (folder / "ran").exists()


@pytest.mark.parametrize(
    ("task", "place", "value", "message"),
    [
        ("breathing", "facts", None, "`facts` is missing or no mapping"),
        ("breathing", "about.audio.highpass_hz", 9000, "`about.audio` needs"),
        ("breathing", "about.audio", "16 kHz", "`about.audio` needs"),
        ("breathing", "settings.hidden", "48", "`settings.hidden`.*a whole number from 1"),
        ("breathing", "settings.features", "above_floor", "`settings.features`.*a list"),
        ("breathing", "settings.fuse", 7, "`settings.fuse`.*a list"),
        ("breathing", "features.above_floor", ABSENT, "`features.above_floor` is missing"),
        ("breathing", "features.above_floor.hop_s", -1, "hop_s`.*above 0"),
        ("breathing", "settings.hidden", 7, "weights do not fit"),
        ("breathing", "facts.shape", ABSENT, "lacks 'shape'"),
        ("breathing", "facts.shape.widths", None, "applying it failed"),
        ("cough", "features.cough_bands.bands", 7, "applying it failed"),
        ("cough", "facts.threshold", None, "applying it failed"),
    ],
)
def test_a_spoilt_model_is_named_with_the_cause(edited, talk, task, place, value, message):
    with pytest.raises(InputError, match=rf"(?s)theirs/model\.json.*{message}"):
        breathline.analyze(talk.path, edited(task, place, value))


def test_bad_settings_stop_the_command_before_it_writes(edited, talk, tmp_path, capsys):
    folder, out = edited("cough", "settings.channels", 0), tmp_path / "out"
    assert main(["analyze", str(talk.path), "--out", str(out), "--model", str(folder)]) != 0
    assert "settings.channels" in capsys.readouterr().err
    assert not out.exists()


def test_an_absent_setting_takes_its_default(edited, talk):
    whole = breathline.analyze(talk.path, STARTER / "breathing/fold-0")
    older = breathline.analyze(talk.path, edited("breathing", "settings.anchor", ABSENT))
    assert older.breathing.samples == pytest.approx(whole.breathing.samples, abs=2e-4)


@pytest.mark.parametrize("path", sorted(ROOT.glob("configs/*.yaml")), ids=lambda path: path.name)
def test_what_a_config_can_train_is_accepted(path):
    config = load_config(ROOT, read_layer(path))
    systems = [settings for settings in config.systems.values() if settings["task"] in TASKS]
    assert systems
    for settings in systems:
        stored = json.loads(json.dumps({"settings": settings, "features": config.features}))
        check_model(SavedModel(**stored))
