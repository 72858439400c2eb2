"""Train and run a network on chunks of vowels, at each of its filter sizes."""

from collections.abc import Iterator, Sequence
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
import torch
from torch import nn

from breathline.dsp.signal import Array
from breathline.features.takes import Chunks, State, Take, cut_chunks, values
from breathline.options import Settings, pick
from breathline.seeds import generator
from breathline.studies.spirometry.settings import Options
from breathline.training import loop
from breathline.training.fold import Fold

_BLOCK = 256


def fit(
    model: ModuleType,
    train: Sequence[Take],
    validation: Sequence[Take],
    fold: Fold,
    options: Options,
    name: str,
) -> State:
    """The encoder, and under `filter_sizes` the networks whose weights the state holds."""
    own = pick(model.Options, fold.settings)
    rng = generator(fold.seed, name)
    draw = options.chunks_per_phonation, rng
    drawn = cut_chunks(train, options.chunk_s, options.chunk_hop_s, draw)
    held_out = cut_chunks(validation, options.chunk_s, options.chunk_hop_s)
    state: State = model.fit_encoder(drawn, own, rng)
    # Targets are scaled so that litres, a ratio and years all train at one learning rate.
    centre, spread = float(np.median(values(train))), float(values(train).std()) or 1.0

    def examples(takes: Sequence[Take], chunks: Chunks) -> tuple[Any, Array]:
        targets = (values(takes)[chunks.owners] - centre) / spread
        return model.encode(state, chunks), targets.astype(np.float32)

    (x, y), (held_x, held_y) = examples(train, drawn), examples(validation, held_out)

    def batches(rng: np.random.Generator) -> Iterator[loop.Batch]:
        for block in _blocks(rng.permutation(len(y)), fold.settings["batch_size"]):
            yield (x[block],), y[block]

    def held_batches() -> Iterator[loop.Batch]:
        return (((held_x[block],), held_y[block]) for block in _blocks(np.arange(len(held_y))))

    def build(size: int | None) -> nn.Module:
        torch.manual_seed(fold.seed)  # every vowel starts from the same weights, as in the paper
        return model.build(own, x.shape[1:], size)

    sizes = model.filter_sizes(own, x.shape[1:]) if hasattr(model, "filter_sizes") else [None]
    state |= {"centre": centre, "spread": spread, "filter_sizes": sizes, "runs": []}
    for size in sizes:
        part = f"{name}, filter size {size}" if size else name
        fitted = loop.fit(partial(build, size), batches, held_batches, nn.L1Loss(), fold, part)
        state |= {prefix(size) + key: array for key, array in fitted.arrays.items()}
        state["runs"].append({"history": fitted.history, "parameters": fitted.parameters})
    return state


def prefix(size: int | None) -> str:
    return f"size_{size}/" if size else "network/"


def estimate(
    model: ModuleType, state: State, takes: Sequence[Take], settings: Settings, options: Options
) -> dict[int | None, Array]:
    """For each filter size, each take's median over its chunks."""
    chunks = cut_chunks(takes, options.chunk_s, options.chunk_hop_s)
    x = model.encode(state, chunks)
    edges = np.flatnonzero(np.diff(chunks.owners)) + 1
    estimates = {}
    for size in state["filter_sizes"]:
        weights = {key.removeprefix(prefix(size)): value for key, value in state.items()}
        network = model.build(pick(model.Options, settings), x.shape[1:], size)
        network = loop.restore(network, weights)
        outputs = [loop.infer(network, x[block]) for block in _blocks(np.arange(len(x)))]
        medians = np.array([np.median(own) for own in np.split(np.concatenate(outputs), edges)])
        estimates[size] = state["centre"] + state["spread"] * medians.astype(float)
    return estimates


def _blocks(indices: Array, size: int = _BLOCK) -> list[Array]:
    return [indices[first : first + size] for first in range(0, len(indices), size)]
