"""A fold's network in ONNX, which runs without torch.

`onnx.json` ties `model.onnx` to the weights and settings that it was made from.
"""

import hashlib
import os
import warnings
from collections.abc import Sequence
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from breathline import hardware, paths, plugins
from breathline.dsp.signal import Array
from breathline.errors import InputError, InputWarning
from breathline.io.atomic import atomic
from breathline.io.stored import read_json, write_json
from breathline.plugins.descriptions import file_digest
from breathline.seeds import digest
from breathline.training.runner import Runner
from breathline.training.saved import SavedModel

GRAPH, RECORD = "model.onnx", "onnx.json"
INPUT = "frames"
_BATCH_VALUES = 1 << 18  # what the layers make of more falls out of the processor's cache


def model_digest(model: SavedModel) -> str:
    """Of all in a fold's folder that decides its predictions."""
    weights = file_digest(model.folder / paths.WEIGHTS)
    return digest(weights, model.settings, model.features, model.facts)


def named_code(model: SavedModel, own_files: Sequence[Path]) -> str:
    """The digest of the user's file that defines the network, if it is among `own_files`."""
    name = model.settings.get("model") if isinstance(model.settings, dict) else None
    wanted = PureWindowsPath(str(name)).name if plugins.is_own_file(name) else None
    return next((file_digest(file) for file in own_files if file.name == wanted), "")


def write_onnx(model: SavedModel, graph: bytes, layout: dict[str, Any], code: str) -> None:
    with atomic(model.folder / GRAPH) as partial:
        partial.write_bytes(graph)
    record = {"made_from": model_digest(model), "sha256": hashlib.sha256(graph).hexdigest()}
    write_json(model.folder / RECORD, record | {"code": code, "layout": layout})


def read_onnx(model: SavedModel, own_files: Sequence[Path] = ()) -> Runner | None:
    """None if the fold has no ONNX form, and, with a warning, if that may not be used."""
    path = model.folder / GRAPH
    if not path.exists():
        return None
    try:
        record, graph = read_json(model.folder / RECORD), path.read_bytes()
    except (InputError, OSError):
        fault = f"it or its {RECORD} cannot be read"
    else:
        if record.get("made_from") != model_digest(model):
            fault = "it was made from other weights or settings than those beside it"
        elif record.get("sha256") != hashlib.sha256(graph).hexdigest():
            fault = "it is damaged"
        elif named_code(model, own_files) not in ("", record.get("code")):
            fault = "the model's Python file has changed since it was made"
        else:
            return onnx_runner(graph, record.get("layout", {}))
    warnings.warn(
        f"{path} is not used, as {fault}. Run `breathline export` on its folder again.",
        InputWarning,
        stacklevel=2,
    )
    return None


def onnx_runner(graph: bytes, layout: dict[str, Any]) -> Runner:
    session = cache(lambda: _session(graph))

    def infer(inputs: Array) -> Array:
        batch = np.ascontiguousarray(inputs, dtype=np.float32)
        step = max(_BATCH_VALUES // batch[0].size, 1)
        try:
            size = 1 if session().get_inputs()[0].shape[0] == 1 else step
            parts = (batch[first : first + size] for first in range(0, len(batch), size))
            return np.concatenate([session().run(None, {INPUT: part})[0] for part in parts])
        except Exception as error:  # ONNX Runtime's errors share no other base
            if not type(error).__module__.startswith("onnxruntime"):
                raise
            raise RuntimeError(str(error)) from error

    return Runner(infer, layout)


def _session(graph: bytes) -> Any:
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = hardware.threads()
    options.inter_op_num_threads = 1
    options.log_severity_level = 4  # errors are raised, and need no second printing
    options.enable_mem_pattern = False  # it would keep a plan for every length of input
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    return onnxruntime.InferenceSession(graph, options, providers=["CPUExecutionProvider"])
