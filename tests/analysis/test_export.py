"""The ONNX form: it agrees with torch, needs no torch, and is never used once it is out of date."""

import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT

import breathline
from breathline import InputWarning
from breathline.cli import main
from breathline.inference.checks import check_model
from breathline.inference.folders import STARTER, TASKS
from breathline.inference.model import Model
from breathline.io.stored import read_json, write_json
from breathline.models import Shape
from breathline.plugins import allow, load
from breathline.plugins.code import own_digest
from breathline.training.saved import load_model, save_model

GRU = (ROOT / "src/breathline/commands/study_template/gru.py").read_text()


@pytest.fixture
def fold(tmp_path):
    return shutil.copytree(STARTER / "breathing/fold-0", tmp_path / "fold-0")


def own_model(fold, code):
    """Turns the fold into one of a user's untrained network, and gives that network's file."""
    file = fold.parent / "gru.py"
    file.write_text(code)
    allow(str(file))
    model, module = load_model(fold), load("model", str(file))
    network = module.build(module.Options(hidden=8), Shape(**model.facts["shape"]))
    arrays = model.arrays | {name: array.numpy() for name, array in network.state_dict().items()}
    settings = model.settings | {"model": "./gru.py", "hidden": 8}
    facts = model.facts | {"marks": []}  # it has not learnt where speech is
    save_model(replace(model, arrays=arrays, settings=settings, facts=facts))
    (fold / "model.onnx").unlink()
    return file


def curve(talk, *model):
    return breathline.analyze(talk.path, model).breathing.samples


@pytest.mark.parametrize("task", TASKS)
def test_the_starter_models_have_a_current_onnx_form(task):
    for fold in Model.load(STARTER / task).folds:
        assert fold.saved.runner, f"Run `breathline export src/breathline/starter/{task}`."
        check_model(replace(fold.saved, runner=None))


def test_the_starter_models_give_on_torch_what_they_give_without(talk, tmp_path):
    shutil.copytree(STARTER, tmp_path / "m", ignore=shutil.ignore_patterns("*.onnx"))
    on_torch = breathline.analyze(talk.path, [tmp_path / "m" / task for task in TASKS])
    found = breathline.analyze(talk.path)
    assert found.breathing.samples == pytest.approx(on_torch.breathing.samples, abs=1e-3)
    numbers = ["start_s", "end_s", "score"]
    np.testing.assert_allclose(found.events[numbers], on_torch.events[numbers], atol=2e-3)


def test_an_exported_model_needs_neither_torch_nor_its_file(talk, fold):
    file = own_model(fold, GRU)
    expected = curve(talk, fold, file)
    assert main(["export", str(fold), str(file)]) == 0
    assert curve(talk, fold) == pytest.approx(expected, abs=1e-3)
    assert np.ptp(expected) > 0.1
    code = "import sys, breathline; breathline.analyze(*sys.argv[1:]); exit('torch' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, talk.path, fold], cwd=ROOT / "src", check=True)
    file.write_text(GRU + "# changed\n")
    with pytest.warns(InputWarning, match="Python file has changed"):
        Model.load(fold, [file])


def test_an_export_follows_the_files_that_the_model_imports(talk, fold):
    (helper := fold.parent / "sign.py").write_text("SIGN = 1\n")
    code = GRU.replace("TASKS =", "from sign import SIGN\nTASKS =")
    file = own_model(fold, code.replace("return self.head", "return SIGN * self.head"))
    model = load_model(fold)
    trained_with = {"own_files": {"./gru.py": own_digest("model", str(file))}}
    save_model(replace(model, about=model.about | trained_with))
    expected = curve(talk, fold, file)
    helper.write_text("SIGN = -1\n")
    with pytest.warns(InputWarning, match="has changed since the model was trained"):
        assert main(["export", str(fold), str(file)]) == 0
    helper.write_text("SIGN = 1\n")
    with pytest.warns(InputWarning, match="had changed since training when the model was exported"):
        assert curve(talk, fold) == pytest.approx(-expected, abs=1e-3)
    with pytest.warns(InputWarning, match=r"sign\.py, which gru\.py needs, has changed"):
        assert curve(talk, fold, file) == pytest.approx(expected, abs=1e-3)
    record = read_json(fold / "onnx.json")
    write_json(
        fold / "onnx.json", {k: v for k, v in record.items() if k not in ("helpers", "as_trained")}
    )
    with pytest.warns(InputWarning, match="does not record the files"):  # as version 0.1 wrote it
        assert curve(talk, fold, file) == pytest.approx(expected, abs=1e-3)


def test_a_network_that_tracing_gets_wrong_is_refused(fold, capsys):
    # The tracer keeps the mean of the first input as a constant.
    file = own_model(fold, GRU.replace("(steps)[0])", "(steps)[0]) + 9 * float(frames.mean())"))
    assert main(["export", str(fold), "--model", str(file)]) == 1
    assert "differ from torch's" in capsys.readouterr().err
    assert not (fold / "model.onnx").exists()


def test_new_weights_are_not_hidden_by_an_old_onnx_form(talk, fold):
    before, model = curve(talk, fold), load_model(fold)
    raised = {"head.bias": model.arrays["head.bias"] + 1}
    save_model(replace(model, arrays=model.arrays | raised))
    with pytest.warns(InputWarning, match="made from other weights"):
        assert np.median(curve(talk, fold) - before) == pytest.approx(1, abs=0.01)
    assert main(["export", str(fold)]) == 0
    assert Model.load(fold).folds[0].saved.runner
    assert np.median(curve(talk, fold) - before) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(("name", "cause"), [("model.onnx", "damaged"), ("onnx.json", "be read")])
def test_a_damaged_onnx_form_is_not_used(fold, name, cause):
    (fold / name).write_bytes((fold / name).read_bytes()[:-5] + b"12345")
    with pytest.warns(InputWarning, match=cause):
        assert Model.load(fold).folds[0].saved.runner is None
