"""No GPU is at hand. torch's `meta` device stands in: it refuses a tensor left on the processor."""

import logging

import numpy as np
import pytest
import torch

from breathline import hardware, plugins
from breathline.errors import DeviceError
from breathline.models import Shape
from breathline.studies.breath_id.network import LOSSES
from breathline.studies.cough.network import cough_loss
from breathline.training import losses

SPECTRA, SAMPLES = Shape((40,), 100, 2, 200, 4), Shape((1,), 16000, 2, 32000, 640)
# What each network is built for, and the shape of one of its inputs.
NETWORKS = {
    **dict.fromkeys(("breathnet", "conv_lstm", "lstm", "spectral_cnn"), ([SPECTRA], (208, 40))),
    **dict.fromkeys(("cnn_lstm", "raw_cnn"), ([SAMPLES], (32640, 1))),
    **dict.fromkeys(("attention_rnn", "coughnet", "lenet"), ([32, 64], (32, 64))),
    "cdnn": ([(101, 80), 5], (101, 80)),
    "ivector": ([(50,), None], (50,)),
    "cnn_rnn": ([(3600, 9), 3], (3600, 9)),
    "mel_cnn_rnn": ([(60, 64), 3], (60, 64)),
}


class OneDevice(torch.overrides.TorchFunctionMode):
    """As strict as CUDA, which lets only single numbers stay on the processor."""

    def __torch_function__(self, function, types, args=(), kwargs=None):
        flat = [t for a in args for t in (a if isinstance(a, list | tuple) else [a])]
        places = {t.device.type for t in flat if isinstance(t, torch.Tensor) and t.ndim}
        assert len(places) < 2 or function is torch.Tensor.__getitem__, function
        return function(*args, **(kwargs or {}))


def test_every_network_is_listed():
    assert set(NETWORKS) == set(filter(plugins.is_network, plugins.finding.candidates("model")))


@pytest.mark.parametrize("name", NETWORKS)
def test_a_network_makes_no_tensor_on_the_processor(name):
    model, (arguments, shape) = plugins.load("model", name), NETWORKS[name]
    network = model.build(model.Options(), *arguments).to("meta")
    inputs = [torch.empty(2, *shape, device="meta")]
    if model.TASKS == ("breath_id",):
        inputs.append(torch.full((2,), shape[0], device="meta"))
    with OneDevice():
        assert network(*inputs).is_meta


def test_the_losses_make_none_either(monkeypatch):
    monkeypatch.setattr("torch.fx.experimental._config.meta_nonzero_assume_all_nonzero", True)
    x, labels = torch.empty(2, 5, device="meta"), torch.zeros(2, dtype=torch.long, device="meta")
    with OneDevice():
        names = ("mse", "berhu", "corr_mae", "ccc", "pearson")
        values = [losses.regression_loss(name, x, x, 1.0) for name in names]
        values += [losses.event_loss(x, x), cough_loss(x, x)]
        values += [loss(x, labels) for loss in LOSSES.values()]
    assert all(value.is_meta for value in values)


def test_a_stray_tensor_is_noticed():
    with OneDevice(), pytest.raises(AssertionError):
        torch.empty(3, device="meta") * torch.from_numpy(np.ones(3))


def test_the_log_names_the_device(caplog):
    with caplog.at_level(logging.INFO, "breathline"), hardware.using_device("meta"):
        hardware._tried.cache_clear()
        hardware.device()
    assert "device: meta" in caplog.text


@pytest.mark.skipif(torch.cuda.is_available(), reason="needs a machine without a GPU")
def test_a_gpu_that_is_found_but_does_not_work_is_named(monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    with pytest.raises(DeviceError, match=r"(?s)`device: cuda` cannot be used.*`device: cpu`"):
        hardware.device()


@pytest.mark.parametrize(
    ("cause", "message"),
    [
        ("CUDA error: no kernel image is available for execution on the device", "The GPU failed"),
        ("CUDA out of memory. Tried to allocate 2 GiB", "The GPU ran out of memory"),
        ("CUDA error: device-side assert triggered", ""),
        ("mat1 and mat2 shapes cannot be multiplied", ""),
    ],
)
def test_a_fault_of_the_gpu_is_told_from_one_of_the_model(cause, message):
    error = ValueError("wrapped")
    error.__cause__ = RuntimeError(cause)
    assert hardware.gpu_fault(error).partition(".")[0] == message


@pytest.mark.parametrize(
    ("value", "count"), [("3", 3), ("4,2", 4), (" 2 ", 2), ("", 1), ("0", 1), ("auto", 1)]
)
def test_the_threads_are_those_of_the_outer_level(monkeypatch, value, count):
    monkeypatch.setenv("OMP_NUM_THREADS", value)
    assert hardware.threads() == count
