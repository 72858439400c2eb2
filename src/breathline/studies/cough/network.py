"""Batches and inference for cough networks: by snippet or, given a `STRIDE`, frame by frame."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import ModuleType

import numpy as np
import torch
from numpy.random import Generator
from scipy.special import expit
from torch.nn.functional import logsigmoid

from breathline import plugins
from breathline.dsp.bursts import Bursts, reference_db
from breathline.dsp.signal import Array, Signal, padded
from breathline.options import Settings, pick
from breathline.studies.cough import scenes
from breathline.studies.cough.examples import Example
from breathline.training import loop
from breathline.training.fold import Fold
from breathline.training.saved import Fitted

_RANGE_DB = 65.0
_STRETCH_FRAMES = 512
_BLOCK_FRAMES = 6000
_SNIPPETS_AT_ONCE = 128
_POOL_S = 0.16
_MISLABELLED = 0.03


def network_input(bands: Signal, reference: Array, first: int, last: int) -> Array:
    """Frames against the level around them, so that gain is no feature; silence past the ends."""
    low, high = max(first, 0), max(min(last, len(bands)), 0)
    relative_db = np.maximum(bands.samples[low:high] - reference[low:high, None], -_RANGE_DB)
    return padded(relative_db, first - low, last - low, -_RANGE_DB) / 20 + np.float32(1.8)


def cough_loss(logits: torch.Tensor, target: torch.Tensor) -> torch.Tensor:
    """Cross-entropy where the target is known, bounded for "coughs" that are plainly none."""
    is_known = ~target.isnan()
    logits, target = logits[is_known], target[is_known]
    cough = torch.log(_MISLABELLED + (1 - _MISLABELLED) * logits.sigmoid())
    return -(target * cough + (1 - target) * logsigmoid(-logits)).sum() / max(len(target), 1)


def _build(model: ModuleType, settings: Settings, shape: Sequence[int]) -> torch.nn.Module:
    network: torch.nn.Module = model.build(pick(model.Options, settings), *shape)
    return network


def train(fold: Fold, examples: Sequence[Example], validation: Sequence[Example]) -> Fitted:
    settings, model = fold.settings, plugins.load("model", fold.settings["model"])
    bands = examples[0].bands
    if hasattr(model, "STRIDE"):
        frames = _STRETCH_FRAMES
        draw = partial(_stretches, stride=model.STRIDE)
    else:
        frames = max(round(settings["snippet_s"] * bands.rate), 1)
        draw = partial(_snippets, frames=frames, count=settings["snippets"])

    def batches(pairs: Iterator[tuple[Array, Array]]) -> Iterator[loop.Batch]:
        while some := [pair for _, pair in zip(range(settings["batch_size"]), pairs, strict=False)]:
            yield [np.stack([pair[0] for pair in some])], np.stack([pair[1] for pair in some])

    shape = [frames, bands.samples.shape[1]]
    fitted = loop.fit(
        lambda: _build(model, settings, shape),
        lambda rng: batches(draw(examples, rng, is_training=True)),
        lambda: batches(draw(validation, np.random.default_rng(0), is_training=False)),
        cough_loss,
        fold,
    )
    fitted.facts["input_shape"] = shape
    return fitted


def _stretches(
    examples: Sequence[Example], rng: Generator, is_training: bool, stride: int
) -> Iterator[tuple[Array, Array]]:
    """All of the examples once, as (frames, bands) with their (frames / stride,) targets."""
    places = [(e, first) for e in examples for first in range(0, len(e.bands), _STRETCH_FRAMES)]
    for index in rng.permutation(len(places)):
        example, first = places[index]
        frames = example.bands.samples[first : first + _STRETCH_FRAMES]
        target = example.frame_target[first : first + _STRETCH_FRAMES]
        if is_training:
            frames, target = scenes.vary(frames, target, rng)
        bands = example.bands.with_samples(frames)
        inputs = network_input(bands, reference_db(bands), 0, _STRETCH_FRAMES)
        yield inputs, padded(target, 0, _STRETCH_FRAMES, np.nan)[::stride]


def _snippets(
    examples: Sequence[Example], rng: Generator, is_training: bool, frames: int, count: int
) -> Iterator[tuple[Array, Array]]:
    """Snippets drawn around bursts: a third of them coughs, and the rest mostly loud."""
    owners = np.repeat(np.arange(len(examples)), [len(e.bursts) for e in examples])
    peaks = np.concatenate([e.bursts.peak for e in examples])
    target = np.concatenate([e.burst_target for e in examples])
    loud = [e.bursts.peak_db > e.bursts.peak_db.max(initial=-200) - 20 for e in examples]
    coughs, others = (target == 1) * 1.0, (target == 0) * np.where(np.concatenate(loud), 1, 0.2)
    chances = (coughs / coughs.sum() + 2 * others / others.sum()) / 3
    references: dict[int, Array] = {}
    for index in rng.choice(len(target), count if is_training else count // 3 + 1, p=chances):
        bands = examples[owners[index]].bands
        if owners[index] not in references:
            references[owners[index]] = reference_db(bands)
        first = peaks[index] - frames // 2 + is_training * round(rng.uniform(-0.05, 0.05) * frames)
        yield network_input(bands, references[owners[index]], first, first + frames), target[index]


def scorer(fitted: Fitted, settings: Settings) -> Callable[[Signal, Bursts], Array]:
    model, shape = plugins.load("model", settings["model"]), fitted.facts["input_shape"]
    network = loop.restore(_build(model, settings, shape), fitted.arrays)

    def by_snippet(bands: Signal, bursts: Bursts) -> Array:
        reference, logits = reference_db(bands), []
        for low in range(0, len(bursts), _SNIPPETS_AT_ONCE):
            firsts = bursts.peak[low : low + _SNIPPETS_AT_ONCE] - shape[0] // 2
            snippets = [network_input(bands, reference, f, f + shape[0]) for f in firsts]
            logits.append(loop.infer(network, np.stack(snippets)))
        return _probability(logits)

    def by_frame(bands: Signal, bursts: Bursts) -> Array:
        return pooled(frame_scores(network, bands, model.STRIDE, model.REACH), bursts)

    return by_frame if hasattr(model, "STRIDE") else by_snippet


def _probability(logits: Sequence[Array]) -> Array:
    """In double precision, or all confident scores would tie at 1."""
    return np.asarray(expit(np.concatenate(logits).astype(float)))


def frame_scores(network: torch.nn.Module, bands: Signal, stride: int, reach: int) -> Signal:
    """The probability of a cough over time, block by block so that memory stays level."""
    reference, logits = reference_db(bands), []
    for first in range(0, len(bands), _BLOCK_FRAMES):
        last = min(first + _BLOCK_FRAMES, len(bands))
        block = network_input(bands, reference, first - reach, last + reach)
        logits.append(loop.infer(network, block[None])[0, reach // stride : -reach // stride])
    return Signal(_probability(logits), bands.rate / stride, bands.start_s)


def pooled(scores: Signal, bursts: Bursts) -> Array:
    """Each burst's highest mean score over `_POOL_S` from a moment inside it."""
    width = max(round(_POOL_S * bursts.level.rate), 1)
    sums = np.cumsum(np.append(0, scores.at(bursts.level.times, hold=True)))
    sums = np.append(sums, sums[-1] + (sums[-1] - sums[-2]) * np.arange(1, width + 1))
    means = (sums[width:] - sums[:-width]) / width
    spans = zip(bursts.first, np.maximum(bursts.last - width, bursts.first) + 1, strict=True)
    return np.array([means[first:last].max() for first, last in spans]).clip(0, 1)
