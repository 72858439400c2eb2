"""All that breathline takes from private or deprecated parts of torch and torchaudio.

Each comes with a way to tell that it has gone, and the callers then take a plain way.
"""

import io
import os
import platform
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import torch
from torch import Tensor

from breathline.errors import InputError

_OPSET, _OPSET_OF_EXPORT = 17, 18


def has_instructions(name: str) -> bool:
    """`VNNI` or `BF16`: whether the processor has them, and oneDNN was not told to do without."""
    if hasattr(torch.cpu, "get_capabilities"):
        has = torch.cpu.get_capabilities().get(f"avx512_{name.lower()}", False)
    else:  # older versions have only private functions
        private = {"VNNI": "_is_vnni_supported", "BF16": "_is_avx512_bf16_supported"}
        has = getattr(torch.cpu, private[name], bool)()
    limit = os.environ.get("ONEDNN_MAX_CPU_ISA") or os.environ.get("DNNL_MAX_CPU_ISA") or "ALL"
    enough = (name, "BF16", "FP16", "AMX", "AVX10", "ALL", "DEFAULT")
    return bool(has) and any(word in limit.upper() for word in enough)


def has_onednn(device: torch.device) -> bool:
    """Whether the four functions below work. torch's compiler calls the same operators."""
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    has_avx2 = torch.backends.cpu.get_cpu_capability() in ("AVX2", "AVX512")
    is_built = torch.backends.mkldnn.is_available()
    return device.type == "cpu" and is_x86 and has_avx2 and is_built and _operators_work()


@cache
def _operators_work() -> bool:
    """On small whole numbers, whose products are exact."""
    weight = torch.arange(32.0, dtype=torch.float32, device="cpu").reshape(4, 8) % 5 - 2
    x = torch.arange(16.0, dtype=torch.float32, device="cpu").reshape(2, 8)
    try:
        plain = packed_product(x, pack(weight), None, activated=False)
        packed = pack_int8(weight.to(torch.int8))
        short = int8_product(x.to(torch.uint8), packed, weight.new_ones(4))
    except (AttributeError, RuntimeError, TypeError):
        return False
    return torch.equal(plain, x @ weight.T) and torch.equal(short, x @ weight.T)


def pack(weight: Tensor) -> Tensor:
    return torch.ops.mkldnn._reorder_linear_weight(weight, 512)


def packed_product(x: Tensor, packed: Tensor, bias: Tensor | None, activated: bool) -> Tensor:
    after, form = ("gelu", "none") if activated else ("none", "")
    return torch.ops.mkldnn._linear_pointwise(x, packed, bias, after, [], form)


def pack_int8(levels: Tensor) -> Tensor:
    return torch.ops.onednn.qlinear_prepack(levels, None)


def int8_product(levels: Tensor, packed: Tensor, scales: Tensor) -> Tensor:
    """`scales` are those of the weights' rows."""
    zeros = torch.zeros(len(scales), dtype=torch.long)
    return torch.ops.onednn.qlinear_pointwise(
        levels, 1.0, 0, packed, scales, zeros, None, 1.0, 0, torch.float32, "none", [], ""
    )


def onnx_graph(
    network: torch.nn.Module, example: Tensor, name: str, varying: Sequence[int]
) -> bytes:
    """`varying` are the axes of the input whose size is free.

    Tracing keeps a recurrent layer as one quick operator, but is deprecated. Where torch no longer
    has it, the exporter that builds on `torch.export` takes over, which needs onnxscript.
    """
    with warnings.catch_warnings(action="ignore"):  # what either doubts, a comparison settles
        try:
            return _traced(network, example, name, varying)
        except (TypeError, NotImplementedError, ImportError) as error:
            if not any(word in str(error).lower() for word in ("dynamo", "torchscript")):
                raise
        if 0 in varying:  # or it takes a batch of one for fixed
            example = torch.cat([example, example])
        program: Any = torch.onnx.export(
            network,
            (example,),
            input_names=[name],
            dynamic_shapes=(dict.fromkeys(varying, torch.export.Dim.AUTO),),
            opset_version=_OPSET_OF_EXPORT,
            verbose=False,
        )
        return bytes(program.model_proto.SerializeToString())


def _traced(network: torch.nn.Module, example: Tensor, name: str, varying: Sequence[int]) -> bytes:
    file = io.BytesIO()
    torch.onnx.export(
        network,
        (example,),
        file,  # type: ignore[arg-type]
        input_names=[name],
        dynamic_axes={name: {axis: f"size_{axis}" for axis in varying}},
        opset_version=_OPSET,
        dynamo=False,
    )
    return file.getvalue()


@dataclass(frozen=True)
class BundleFacts:
    sizes: dict[str, Any]
    is_wavlm: bool
    is_standardised: bool
    address: str


def bundle_facts(bundle: Any) -> BundleFacts:
    """torchaudio's `get_model` would unpickle a download and build every layer to tell these."""
    try:
        is_wavlm = bundle._model_type == "WavLM"
        return BundleFacts(bundle._params, is_wavlm, bundle._normalize_waveform, bundle._path)
    except AttributeError:
        raise InputError(
            "This torchaudio does not show the layout of its bundles. Set `weights` to a Hugging "
            "Face name, such as facebook/wav2vec2-base-960h."
        ) from None
