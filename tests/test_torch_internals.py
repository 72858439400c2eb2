"""What breathline takes from torch's private parts still works, and has its fall-back."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import torch
from helpers import ROOT

from breathline import InputError, torch_internals
from breathline.features.encoders import precision
from breathline.inference.onnx_form import INPUT, onnx_runner

CPU = torch.device("cpu")
IS_X86 = torch.backends.cpu.get_cpu_capability() in ("AVX2", "AVX512")


@pytest.mark.skipif(not IS_X86, reason="needs an x86 processor with AVX2")
def test_products_are_the_same_where_onednn_has_gone(monkeypatch):
    weight, bias, x = torch.randn(16, 32), torch.randn(16), torch.randn(5, 32)
    quick = precision.product(weight, bias, "float32", activated=True)
    assert quick.weight.is_mkldnn
    expected = quick(x)
    monkeypatch.setattr(torch.ops, "mkldnn", SimpleNamespace())
    monkeypatch.setattr(
        torch_internals, "_operators_work", torch_internals._operators_work.__wrapped__
    )
    plain = precision.product(weight, bias, "float32", activated=True)
    assert not plain.weight.is_mkldnn
    torch.testing.assert_close(plain(x), expected, atol=1e-4, rtol=1e-4)
    assert precision.resolved("auto", CPU, SimpleNamespace(width=768)) == "float32"


@pytest.mark.skipif(not Path("/proc/cpuinfo").exists(), reason="needs Linux")
@pytest.mark.parametrize("name", ["VNNI", "BF16"])
def test_the_processors_instructions_are_known_with_any_torch(monkeypatch, name):
    public = torch_internals.has_instructions(name)
    with monkeypatch.context() as older:
        older.setattr(torch, "cpu", SimpleNamespace(_is_vnni_supported=lambda: True))
        assert torch_internals.has_instructions(name) == (name == "VNNI")
    assert public == (f"avx512_{name.lower()}" in Path("/proc/cpuinfo").read_text())


def test_a_network_is_exported_where_tracing_has_gone(monkeypatch):
    def gone(*_):
        raise TypeError("export() got an unexpected keyword argument 'dynamo'")

    monkeypatch.setattr(torch_internals, "_traced", gone)
    network, x = torch.nn.Conv1d(3, 2, 3).eval(), torch.randn(4, 3, 20)
    graph = torch_internals.onnx_graph(network, torch.randn(1, 3, 9), INPUT, [2, 0])
    np.testing.assert_allclose(
        onnx_runner(graph, {}).infer(x.numpy()), network(x).detach(), atol=1e-5
    )


def test_a_bundle_that_hides_its_layout_is_refused():
    with pytest.raises(InputError, match="Set `weights` to a Hugging Face name"):
        torch_internals.bundle_facts(SimpleNamespace())


def test_no_other_module_reaches_into_torch():
    private = re.compile(r"torch\.ops\.|torch\.onnx\.|(?<!\")\b(torch|bundle)(\.\w+)*\._[a-z]")
    files = (ROOT / "src/breathline").rglob("*.py")
    assert [file.name for file in files if private.search(file.read_text())] == [
        "torch_internals.py"
    ]
