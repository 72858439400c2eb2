"""Train and run a network for the breathing task: its targets, batches and loss."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from torch import Tensor, nn

from breathline import plugins
from breathline.corpora.marks import HEARD
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import level_db
from breathline.dsp.suppression import breath_sounds_removed, pause_sounds_db
from breathline.errors import InputError
from breathline.features.cache import Item
from breathline.models._geometry import Geometry, Shape
from breathline.options import Settings, pick
from breathline.studies.breathing import adapting, references
from breathline.studies.breathing.prediction import cutter_for, require_rate, views_of
from breathline.studies.breathing.saliency import most_salient, saliency
from breathline.studies.breathing.settings import Options
from breathline.training import inputs, loop, losses
from breathline.training.fold import Fold
from breathline.training.runner import Runner
from breathline.training.saved import Fitted, SavedModel

_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_STRETCHES_TO_STANDARDISE = 12


@dataclass(frozen=True)
class _Example:
    """One item's inputs and references, on the clock of its features."""

    views: tuple[Signal, ...]
    belt: Signal
    inhaling: Signal | None
    inhalation_weight: float
    marks: tuple[Signal, ...] = ()


def _source(item: Item, fold: Fold, options: Options) -> _Example:
    def at_speed(signal: Signal) -> Signal:
        return Signal(signal.samples, signal.rate * item.speed, signal.start_s / item.speed)

    inhaling = references.inhaling(item.recording) if options.outputs == "belt_events" else None
    belt = item.recording.belt or Signal(np.full(2, np.nan), 1.0)
    if options.belt_compression == "asinh":
        belt = belt.with_samples(np.arcsinh(belt.samples))
    return _Example(
        views_of(item.features, fold.settings, fold.features),
        at_speed(belt),
        None if inhaling is None else at_speed(inhaling),
        _inhalation_weight(item.recording.audio, options),
        tuple(at_speed(references.marked(item.recording, mark)) for mark in options.marks),
    )


def _inhalation_weight(audio: Signal, options: Options) -> float:
    if options.suppressed_weight and breath_sounds_removed(pause_sounds_db(level_db(audio.mono()))):
        return options.suppressed_weight
    return options.inhalation_weight


def _targets(source: _Example, times: Array, options: Options) -> Array:
    columns = [source.belt.at(times)]
    if options.outputs == "belt_gradient":
        starts = times - _ANCHORS[options.anchor] * options.window_s
        columns.append(source.belt.at(starts + options.window_s) - source.belt.at(starts))
    if source.inhaling is not None:
        columns += [source.inhaling.at(times), np.full(len(times), source.inhalation_weight)]
    columns += [mark.at(times) for mark in source.marks]
    return np.stack(columns, axis=1).astype(np.float32)


def _scalers(sources: Sequence[_Example], options: Options, layers: int) -> list[inputs.Scaler]:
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


def _geometry(network: nn.Module, settings: Settings) -> Geometry:
    geometry = getattr(network, "geometry", None)
    if not isinstance(geometry, Geometry):
        raise InputError(
            f"The network that {settings['model']} builds has no `geometry`, which says where in "
            "time its outputs lie. Set one, as in `self.geometry = shape.causal(1)`."
        )
    return geometry


def _require_shape(outputs: Any, wanted: tuple[int, int, int], settings: Settings) -> None:
    """Steps beyond those that are needed do no harm."""
    found = tuple(outputs.shape) if isinstance(outputs, Tensor) else type(outputs).__name__
    if (
        not isinstance(found, tuple)
        or len(found) != 3
        or found[::2] != wanted[::2]
        or found[1] < wanted[1]
    ):
        raise InputError(
            f"The network that {settings['model']} builds returned {found}, where its `geometry` "
            f"and `shape.outputs` call for (batch, steps, outputs) = {wanted}."
        )


def train(fold: Fold, options: Options) -> Fitted:
    training = [_source(item, fold, options) for item in fold.train]
    validation = [_source(item, fold, options) for item in fold.validation]
    layers = adapting.layers_read(fold.settings, fold.features)
    rate = training[0].views[0].rate
    if fold.start:
        require_rate(pick(Shape, fold.start.facts["shape"]), rate)
        scalers = inputs.scalers_from_arrays(fold.start.arrays, len(training[0].views))
    else:
        scalers = _scalers(training, options, layers)
    shape = Shape(
        widths=(len(scalers[0].keep) // layers, *(len(scaler.keep) for scaler in scalers[1:])),
        rate=rate,
        outputs=1 if options.outputs == "belt" else 2 + len(options.marks),
        window=max(round(options.window_s * rate), 1),
        hop=max(round(rate / options.output_rate_hz), 1),
        anchor=_ANCHORS[options.anchor],
    )
    cutter = cutter_for(
        _geometry(_build(fold.settings, shape), fold.settings), shape, scalers, options
    )

    def batches(stretches: Sequence[tuple[_Example, int]]) -> Iterator[loop.Batch]:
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
        _require_shape(outputs, (len(target), cutter.kept.stop, shape.outputs), fold.settings)
        outputs = outputs[:, cutter.kept]

        def fit_of(i: int) -> Tensor:
            return regression(outputs[..., i], target[..., i])

        if options.outputs == "belt_events":
            events = losses.event_loss(outputs[..., 1], target[..., 1], target[..., 2])
            for i, mark in enumerate(options.marks, 2):  # the targets also hold a weight
                weight = options.heard_weight if mark == HEARD else 1.0
                events = events + losses.event_loss(outputs[..., i], target[..., i + 1], weight)
            return fit_of(0) + options.event_weight * events
        return (fit_of(0) + fit_of(1)) / 2 if options.outputs == "belt_gradient" else fit_of(0)

    tiles = [(source, frame) for source in validation for frame in cutter.tiling(source.views[0])]

    def build() -> nn.Module:
        some = training[:: max(len(training) // _STRETCHES_TO_STANDARDISE, 1)]
        stretches = (cutter.inputs(source.views, 0)[:, : shape.widths[0]] for source in some)
        return adapting.for_training(_build(fold.settings, shape), shape, fold, stretches)

    fitted = adapting.described(loop.fit(build, drawn, lambda: batches(tiles), loss, fold), fold)
    arrays = fitted.arrays | inputs.scalers_to_arrays(scalers)
    facts = {"shape": asdict(shape), **fitted.facts}
    if options.marks:  # an output that nothing taught would be noise, or what `init_from` forgot
        facts["marks"] = [
            mark
            for i, mark in enumerate(options.marks)
            if any((source.marks[i].samples == 1).any() for source in training)
        ]
    return replace(fitted, arrays=arrays, facts=facts)


def runner(model: SavedModel) -> Runner:
    shape = pick(Shape, model.facts["shape"])
    network = loop.restore(
        adapting.as_saved(_build(model.settings, shape), shape, model), model.arrays
    )
    return Runner(partial(loop.infer, network), asdict(_geometry(network, model.settings)), network)
