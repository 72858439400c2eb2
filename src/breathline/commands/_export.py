"""Give a system's networks their ONNX form, if that agrees with torch."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import torch

from breathline import hardware, plugins, torch_internals
from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.inference.model import Model, Trained, faults_named
from breathline.inference.onnx_form import GRAPH, INPUT, onnx_runner, write_onnx
from breathline.training.runner import Runner
from breathline.training.saved import load_model

TOLERANCE = 1e-3
"""The largest difference of an output, as a share of the largest output or of 1."""

_PROBES_S = (7.03, 0.5, 75.02)  # odd lengths, which also give batches of several sizes


def export(folder: Path, own_files: Sequence[Path] = ()) -> Iterator[tuple[Path, float]]:
    """Each file that is written, with how far its outputs were from those of torch."""
    folds = Model.load(folder, own_files, use_onnx=False).folds
    singles = {fold.saved.folder: fold for top in folds for fold in top.singles()}
    networks = [f for f in singles.values() if plugins.is_network(f.saved.settings["model"])]
    if not networks:
        raise InputError(f"{folder} holds no network, so there is nothing to export.")
    for fold in networks:
        with hardware.using_device("cpu"):
            difference = _export_fold(fold, own_files)
        yield fold.saved.folder / GRAPH, difference


def _export_fold(fold: Trained, own_files: Sequence[Path]) -> float:
    model = fold.saved
    with faults_named(model):
        runner = import_module(f"breathline.studies.{model.settings['task']}.network").runner(model)
    trials = _trials(fold, runner)
    # Tracing fixes the size of a batch where a model says `len(x)`. It then takes one at a time.
    for takes_batches in (True, False):
        try:
            graph = _traced(runner.network, [inputs for inputs, _ in trials], takes_batches)
            infer = onnx_runner(graph, runner.layout).infer
            difference = float(np.max([_difference(infer(x), outputs) for x, outputs in trials]))
        except Exception as error:
            cause = f"{type(error).__name__}: {' '.join(str(error).split())[:300].rstrip('.')}"
            continue
        if difference <= TOLERANCE:
            as_stored = load_model(model.folder)  # `model` has its settings point at `own_files`
            write_onnx(as_stored, graph, runner.layout, own_files)
            return difference
        cause = f"its outputs differ from torch's by {difference:.2g}"
    raise InputError(
        f"{model.folder} cannot be exported ({cause}). `analyze` still runs it on torch."
    )


def _trials(fold: Trained, runner: Runner) -> list[tuple[Array, Array]]:
    """What the network is given when its task predicts, and what torch makes of it."""
    trials = []

    def noted(inputs: Array) -> Array:
        trials.append((inputs, runner.infer(inputs)))
        return trials[-1][1]

    watched = Model("", (Trained(replace(fold.saved, runner=replace(runner, infer=noted))),))
    for length_s in _PROBES_S:
        list(watched.apply(_probe(length_s, watched.audio.rate_hz)))
    noted(np.concatenate([trials[0][0], trials[0][0][::-1] / 2]))  # a batch, whatever the task does
    return trials


def _probe(length_s: float, rate: float) -> Signal:
    """A buzz in syllables, with pauses and bursts of noise."""
    t = np.arange(round(length_s * rate)) / rate
    buzz = (130 * t + 4 * np.sin(5 * t)) % 1 - 0.5
    syllables = np.sin(11 * t) ** 2 * (t % 3.7 < 2.8)
    noise = np.random.default_rng(0).standard_normal(len(t))
    bursts = 0.2 * np.exp(-15 * ((t + 0.7) % 3.7)) + 0.001
    return Signal((0.3 * buzz * syllables + noise * bursts).astype(np.float32), rate)


def _traced(network: torch.nn.Module, inputs: Sequence[Array], takes_batches: bool) -> bytes:
    sizes = np.array([batch.shape for batch in inputs])
    varying = [axis for axis, spread in enumerate(np.ptp(sizes, axis=0)) if axis and spread]
    varying += [0] if takes_batches else []
    return torch_internals.onnx_graph(network, torch.from_numpy(inputs[0][:1]), INPUT, varying)


def _difference(found: Array, expected: Array) -> float:
    if found.shape != expected.shape:
        raise ValueError(f"it gives the shape {found.shape} where torch gives {expected.shape}")
    return float(np.abs(found - expected).max() / max(np.abs(expected).max(), 1))
