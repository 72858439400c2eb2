"""Train and restore cough networks, which read by snippet or, given a `STRIDE`, frame by frame."""

from collections.abc import Iterator, Sequence
from functools import partial
from types import ModuleType

import numpy as np
import torch
from numpy.random import Generator
from torch.nn.functional import logsigmoid

from breathline import plugins
from breathline.dsp.bursts import reference_db
from breathline.dsp.signal import Array, padded
from breathline.options import Settings, pick
from breathline.studies.cough import scenes
from breathline.studies.cough.examples import Example
from breathline.studies.cough.prediction import network_input
from breathline.studies.cough.settings import Options
from breathline.training import loop
from breathline.training.fold import Fold
from breathline.training.runner import Runner
from breathline.training.saved import Fitted, SavedModel

_STRETCH_S = 5.12
_MISLABELLED = 0.03
_FAINTEST_DB = (30, 16)  # under the speaker: any other sound, and a cough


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
    bands, depth_db = examples[0].bands, pick(Options, settings).depth_db
    if hasattr(model, "STRIDE"):
        frames = model.STRIDE * max(round(_STRETCH_S * bands.rate / model.STRIDE), 1)
        both = bool(settings.get("second_label"))
        draw = partial(_stretches, length=frames, stride=model.STRIDE, both=both)
    else:
        frames = max(round(settings["snippet_s"] * bands.rate), 1)
        draw = partial(_snippets, frames=frames, count=settings["snippets"])

    def batches(pairs: Iterator[tuple[Array, Array]]) -> Iterator[loop.Batch]:
        while some := [pair for _, pair in zip(range(settings["batch_size"]), pairs, strict=False)]:
            yield [np.stack([pair[0] for pair in some])], np.stack([pair[1] for pair in some])

    shape = [frames, bands.samples.shape[1]]
    fitted = loop.fit(
        lambda: _build(model, settings, shape),
        lambda rng: batches(draw(examples, rng, True, depth_db)),
        lambda: batches(draw(validation, np.random.default_rng(0), False, depth_db)),
        cough_loss,
        fold,
    )
    fitted.facts["input_shape"] = shape
    return fitted


def _stretches(
    examples: Sequence[Example],
    rng: Generator,
    is_training: bool,
    depth_db: float,
    length: int,
    stride: int,
    both: bool,
) -> Iterator[tuple[Array, Array]]:
    """All of the examples once, as (length, bands) with their (length / stride,) targets."""
    places = [(e, first) for e in examples for first in range(0, len(e.bands), length)]
    for index in rng.permutation(len(places)):
        example, first = places[index]
        frames = example.bands.samples[first : first + length]
        target = (example.both_targets if both else example.frame_target)[first:][:length]
        if is_training:
            frames, target = scenes.vary(frames, target, rng)
        bands = example.bands.with_samples(frames)
        # A scene is too short to hold the louder speech that lies around a faint sound.
        is_faint = is_training and depth_db < Options.depth_db and rng.random() < 0.25
        louder_db = rng.uniform(0, _FAINTEST_DB[len(example.coughs_s) > 0]) if is_faint else 0
        inputs = network_input(bands, reference_db(bands, depth_db - louder_db), 0, length)
        yield inputs, padded(target, 0, length, np.nan)[::stride]


def _snippets(
    examples: Sequence[Example],
    rng: Generator,
    is_training: bool,
    depth_db: float,
    frames: int,
    count: int,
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
            references[owners[index]] = reference_db(bands, depth_db)
        first = peaks[index] - frames // 2 + is_training * round(rng.uniform(-0.05, 0.05) * frames)
        yield network_input(bands, references[owners[index]], first, first + frames), target[index]


def restored(fitted: Fitted, settings: Settings) -> Runner:
    model, shape = plugins.load("model", settings["model"]), fitted.facts["input_shape"]
    network = loop.restore(_build(model, settings, shape), fitted.arrays)
    layout = {}
    if hasattr(model, "STRIDE"):
        layout = {"stride": model.STRIDE, "reach": getattr(network, "reach", model.REACH)}
    return Runner(partial(loop.infer, network), layout, network)


def runner(model: SavedModel) -> Runner:
    return restored(model, model.settings)
