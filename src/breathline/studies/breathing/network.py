"""Train and run a network for the breathing task: its targets, batches and loss."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from torch import Tensor, nn

from breathline import plugins
from breathline.corpora.references import labelled_breaths
from breathline.dsp.breaths import breath_events
from breathline.dsp.signal import Array, Signal
from breathline.features.cache import Item
from breathline.models._geometry import Geometry, Shape
from breathline.options import Settings, pick
from breathline.studies.breathing import adapting
from breathline.studies.breathing.prediction import cutter_for, views_of
from breathline.studies.breathing.saliency import most_salient, saliency
from breathline.studies.breathing.settings import Options
from breathline.training import inputs, loop, losses
from breathline.training.fold import Fold
from breathline.training.runner import Runner
from breathline.training.saved import Fitted, SavedModel

_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_STRETCHES_TO_STANDARDISE = 12


@dataclass(frozen=True)
class _Source:
    """One item's inputs and references, on the clock of its features."""

    views: tuple[Signal, ...]
    belt: Signal
    inhaling: Signal | None


def _source(item: Item, fold: Fold, options: Options) -> _Source:
    belt = item.recording.belt
    assert belt is not None
    inhaling = None
    if options.outputs == "belt_events":
        events = labelled_breaths(item.recording)
        events = breath_events(belt) if events is None or events.empty else events
        inhaling = np.zeros(len(belt))
        for start_s, end_s in zip(events.start_s, events.end_s, strict=True):
            inhaling[max(belt.index(start_s), 0) : max(belt.index(end_s), 0)] = 1
        inhaling[np.isnan(belt.samples)] = np.nan
    values = np.arcsinh(belt.samples) if options.belt_compression == "asinh" else belt.samples
    belt = Signal(values, belt.rate * item.speed, belt.start_s / item.speed)
    return _Source(
        views_of(item.features, fold.settings, fold.features),
        belt,
        None if inhaling is None else belt.with_samples(inhaling),
    )


def _targets(source: _Source, times: Array, options: Options) -> Array:
    columns = [source.belt.at(times)]
    if options.outputs == "belt_gradient":
        starts = times - _ANCHORS[options.anchor] * options.window_s
        columns.append(source.belt.at(starts + options.window_s) - source.belt.at(starts))
    if source.inhaling is not None:
        columns.append(source.inhaling.at(times))
    return np.stack(columns, axis=1).astype(np.float32)


def _scalers(sources: Sequence[_Source], options: Options, layers: int) -> list[inputs.Scaler]:
    """The first features hold `layers` side by side, which all keep the same dimensions."""
    lead = [source.views[0] for source in sources]
    width, keep = lead[0].samples.shape[1] // layers, None

    def pairs(first: int) -> Iterator[tuple[Array, Array]]:
        for source, view in zip(sources, lead, strict=True):
            for block in inputs.blocks(view.with_samples(view.samples[:, first : first + width])):
                yield block.samples, source.belt.at(block.times)

    if options.keep_pct < 100:
        firsts = width * np.arange(layers)
        scores = np.mean([saliency(pairs(first)) for first in firsts], axis=0)
        keep = np.add.outer(firsts, most_salient(scores, options.keep_pct)).ravel()
    others = range(1, len(sources[0].views))
    return [
        inputs.Scaler.unchanged(width) if options.fine_tune else inputs.Scaler.fit(lead, keep),
        *(inputs.Scaler.fit([source.views[i] for source in sources]) for i in others),
    ]


def _build(settings: Settings, shape: Shape) -> nn.Module:
    model = plugins.load("model", settings["model"])
    return model.build(pick(model.Options, settings), shape)


def _geometry(network: Any) -> Geometry:
    geometry: Geometry = network.geometry
    return geometry


def train(fold: Fold, options: Options) -> Fitted:
    training = [_source(item, fold, options) for item in fold.train]
    validation = [_source(item, fold, options) for item in fold.validation]
    layers = adapting.layers_read(fold.settings, fold.features)
    scalers = _scalers(training, options, layers)
    rate = training[0].views[0].rate
    shape = Shape(
        widths=(len(scalers[0].keep) // layers, *(len(scaler.keep) for scaler in scalers[1:])),
        rate=rate,
        outputs=1 if options.outputs == "belt" else 2,
        window=max(round(options.window_s * rate), 1),
        hop=max(round(rate / options.output_rate_hz), 1),
        anchor=_ANCHORS[options.anchor],
    )
    cutter = cutter_for(_geometry(_build(fold.settings, shape)), shape, scalers, options)

    def batches(stretches: Sequence[tuple[_Source, int]]) -> Iterator[loop.Batch]:
        size = fold.settings["batch_size"]
        for first in range(0, len(stretches), size):
            some = stretches[first : first + size]
            frames = [cutter.inputs(source.views, frame) for source, frame in some]
            targets = [_targets(s, cutter.times(s.views[0], frame), options) for s, frame in some]
            yield (np.stack(frames),), np.stack(targets)

    def drawn(rng: np.random.Generator) -> Iterator[loop.Batch]:
        stretches = [(s, int(frame)) for s in training for frame in cutter.draws(s.views[0], rng)]
        return batches([stretches[i] for i in rng.permutation(len(stretches))])

    regression = losses.regression(fold.settings)

    def loss(outputs: Tensor, target: Tensor) -> Tensor:
        outputs = outputs[:, cutter.kept]

        def fit_of(i: int) -> Tensor:
            return regression(outputs[..., i], target[..., i])

        if options.outputs == "belt_events":
            return fit_of(0) + options.event_weight * losses.event_loss(
                outputs[..., 1], target[..., 1]
            )
        return (fit_of(0) + fit_of(1)) / 2 if options.outputs == "belt_gradient" else fit_of(0)

    tiles = [(source, frame) for source in validation for frame in cutter.tiling(source.views[0])]

    def build() -> nn.Module:
        some = training[:: max(len(training) // _STRETCHES_TO_STANDARDISE, 1)]
        stretches = (cutter.inputs(source.views, 0)[:, : shape.widths[0]] for source in some)
        return adapting.for_training(_build(fold.settings, shape), shape, fold, stretches)

    fitted = adapting.described(loop.fit(build, drawn, lambda: batches(tiles), loss, fold), fold)
    arrays = fitted.arrays | inputs.scalers_to_arrays(scalers)
    return replace(fitted, arrays=arrays, facts={"shape": asdict(shape), **fitted.facts})


def runner(model: SavedModel) -> Runner:
    shape = pick(Shape, model.facts["shape"])
    network = loop.restore(
        adapting.as_saved(_build(model.settings, shape), shape, model), model.arrays
    )
    return Runner(partial(loop.infer, network), asdict(_geometry(network)), network)
