"""Give a breathing network the weighted sum of layers, or the fine-tuning, that it asks for."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path

import torch
from torch import nn

from breathline import paths
from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.features.encoders.layout import Layout
from breathline.features.encoders.stored import read_layout
from breathline.io.stored import damaged
from breathline.models._geometry import Shape
from breathline.options import Settings, pick
from breathline.studies.breathing.settings import Options
from breathline.training.adapters import Adapted, TunedLayers, WeightedLayers
from breathline.training.fold import Fold
from breathline.training.saved import Fitted, SavedModel

log = logging.getLogger(__name__)


def layers_read(settings: Settings, features: Mapping[str, Settings]) -> int:
    """How many layers of the first features lie side by side in a frame."""
    is_weighted = pick(Options, settings).weighted_layers
    return len(features[settings["features"][0]]["layers"]) if is_weighted else 1


def for_training(
    network: nn.Module, shape: Shape, fold: Fold, stretches: Iterable[Array]
) -> nn.Module:
    """`stretches` are some of the first features' training frames."""
    options = pick(Options, fold.settings)
    if not options.fine_tune:
        return _weighted(network, shape, fold.settings, fold.features)
    tuned = _tuned(options, *_encoder(fold))
    tuned.standardise(stretches)
    return Adapted(tuned, shape.widths[0], network)


def as_saved(network: nn.Module, shape: Shape, model: SavedModel) -> nn.Module:
    """Ready for the model's arrays, which hold the tuned layers whole."""
    options = pick(Options, model.settings)
    if not options.fine_tune:
        return _weighted(network, shape, model.settings, model.features)
    return Adapted(_tuned(options, Layout(**model.facts["encoder"])), shape.widths[0], network)


def described(fitted: Fitted, fold: Fold) -> Fitted:
    """With each layer's learnt weight, or the layout of the tuned layers, among its facts."""
    options = pick(Options, fold.settings)
    if options.fine_tune:
        # The loop has counted each tuned weight twice: as pre-trained, and its change.
        twice = sum(
            a.size for name, a in fitted.arrays.items() if name.startswith("adapter.changes")
        )
        facts = {"encoder": asdict(_encoder(fold)[0])}
        return replace(fitted, facts=facts, parameters=fitted.parameters - twice)
    if not options.weighted_layers:
        return fitted
    layers = fold.features[fold.settings["features"][0]]["layers"]
    mix = WeightedLayers(len(layers))
    mix.load_state_dict({"logits": torch.tensor(fitted.arrays["adapter.logits"])})
    weights = dict(zip(map(str, layers), mix.weights.tolist(), strict=True))
    log.info("layer weights: %s", ", ".join(f"{n}: {w:.3f}" for n, w in weights.items()))
    return replace(fitted, facts={"layer_weights": weights})


def _weighted(
    network: nn.Module, shape: Shape, settings: Settings, features: Mapping[str, Settings]
) -> nn.Module:
    if not pick(Options, settings).weighted_layers:
        return network
    count = layers_read(settings, features)
    return Adapted(WeightedLayers(count), count * shape.widths[0], network)


def _encoder(fold: Fold) -> tuple[Layout, Path]:
    path = Path(paths.encoder_weights(fold.settings["features"][0]))
    if (layout := read_layout(path)) is None:
        raise damaged(path, "it has no layout")
    return layout, path


def _tuned(options: Options, layout: Layout, weights: Path | None = None) -> TunedLayers:
    below = options.layer or 0
    if below + options.fine_tune > layout.depth:
        raise InputError(
            f"`fine_tune: {options.fine_tune}` trains the layers above `layer: {below}`, but the "
            f"encoder has only {layout.depth}. For its top {options.fine_tune}, cache and name "
            f"layer {layout.depth - options.fine_tune}."
        )
    return TunedLayers(layout, below, options.fine_tune, options.fine_tune_rate, weights)
