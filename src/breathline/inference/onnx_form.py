"""A fold's network in ONNX, which runs without torch.

`onnx.json` ties `model.onnx` to the weights, settings and user's code that it was made from.
"""

import hashlib
import os
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from breathline import hardware, paths, plugins
from breathline.dsp.signal import Array
from breathline.errors import InputError, note
from breathline.inference.checks import is_as_trained, matching_files
from breathline.io.atomic import atomic
from breathline.io.stored import read_json, write_json
from breathline.plugins.code import own_digests
from breathline.plugins.sources import with_imports
from breathline.seeds import digest, file_digest
from breathline.training.runner import Runner
from breathline.training.saved import SavedModel

GRAPH, RECORD = "model.onnx", "onnx.json"
INPUT = "frames"
_BATCH_VALUES = 1 << 18  # what the layers make of more falls out of the processor's cache


def model_digest(model: SavedModel) -> str:
    """Of all in a fold's folder that decides its predictions."""
    weights = file_digest(model.folder / paths.WEIGHTS)
    return digest(weights, model.settings, model.features, model.facts)


def write_onnx(
    model: SavedModel, graph: bytes, layout: dict[str, Any], own_files: Sequence[Path]
) -> None:
    record: dict[str, Any] = {"made_from": model_digest(model), "code": "", "layout": layout}
    for file in matching_files(model.settings["model"], own_files):
        helpers = sorted(set(own_digests("model", str(file))) - {file})
        record |= {
            "code": file_digest(file),
            "helpers": {
                Path(os.path.relpath(p, file.parent)).as_posix(): file_digest(p) for p in helpers
            },
            "as_trained": is_as_trained(model, "model", model.settings["model"], file),
        }
    with atomic(model.folder / GRAPH) as partial:
        partial.write_bytes(graph)
    write_json(model.folder / RECORD, record | {"sha256": hashlib.sha256(graph).hexdigest()})


def read_onnx(model: SavedModel, own_files: Sequence[Path]) -> tuple[Runner | None, list[str]]:
    """With warnings about its results. None if the fold has no ONNX form that may be used."""
    path = model.folder / GRAPH
    if not path.exists():
        return None, []
    try:
        record, graph = read_json(model.folder / RECORD), path.read_bytes()
    except (InputError, OSError):
        fault = f"it or its {RECORD} cannot be read"
    else:
        name = model.settings.get("model") if isinstance(model.settings, dict) else None
        if record.get("made_from") != model_digest(model):
            fault = "it was made from other weights or settings than those beside it"
        elif record.get("sha256") != hashlib.sha256(graph).hexdigest():
            fault = "it is damaged"
        else:
            fault = next((_code_fault(record, f) for f in matching_files(name, own_files)), "")
        if not fault:
            warning = (
                f"{name}, or a file that it imports, had changed since training when the model was "
                "exported. Undo that and run `breathline export` again, or train it again."
            )
            runner = onnx_runner(graph, record.get("layout", {}))
            return runner, [] if record.get("as_trained", True) else [warning]
    note(f"{path} is not used, as {fault}. Run `breathline export` on its folder again.")
    return None, []


def _code_fault(record: dict[str, Any], file: Path) -> str:
    """By the files' bytes, since the small install cannot import a network."""
    helpers = record.get("helpers")
    if file_digest(file) != record.get("code"):
        return "the model's Python file has changed since it was made"
    if isinstance(helpers, dict):
        for name, was in helpers.items():
            if (file_digest(file.parent / name) if (file.parent / name).is_file() else "") != was:
                return f"{name}, which {file.name} needs, has changed since it was made"
    elif find_spec("torch"):  # an export of version 0.1
        theirs = [
            p for p in with_imports([file], file.parent) if not p.is_relative_to(plugins.PACKAGE)
        ]
        if len(theirs) > 1:
            return f"it does not record the files that {file.name} imports"
    return ""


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
