"""From a recording's features to a breathing network's outputs. Nothing here imports torch."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.models._geometry import Geometry, Shape
from breathline.options import Settings, pick
from breathline.studies.breathing.examples import StretchCutter
from breathline.studies.breathing.settings import Options
from breathline.training import inputs
from breathline.training.runner import Runner
from breathline.training.saved import SavedModel


def views_of(
    features: Sequence[Signal], settings: Settings, entries: Mapping[str, Settings]
) -> tuple[Signal, ...]:
    named = [entries[name] for name in settings["features"]]
    return inputs.streams(
        features, named, settings["layer"], pick(Options, settings).weighted_layers
    )


def cutter_for(
    geometry: Geometry, shape: Shape, scalers: Sequence[inputs.Scaler], options: Options
) -> StretchCutter:
    steps = round(options.stretch_s * shape.rate / geometry.framing.hop)
    return StretchCutter(geometry, scalers, max(options.corr_window or steps, 2))


def require_rate(shape: Shape, rate: float) -> None:
    if not np.isclose(rate, shape.rate):
        raise InputError(
            f"The model was trained on {shape.rate:g} frames a second, and these features have "
            f"{rate:g}. Give both corpora the same `audio_rate_hz`."
        )


def predictor(
    model: SavedModel, runner: Runner, wanted_s: Array | None = None
) -> Callable[[Sequence[Signal]], dict[str, Signal]]:
    """`wanted_s`, (spans, 2), spares a network with an inhalation output the time outside them.

    Without that output, breaths are found in the curve, for which all of it is needed.
    """
    options, shape = pick(Options, model.settings), pick(Shape, model.facts["shape"])
    scalers = inputs.scalers_from_arrays(model.arrays, len(shape.widths))
    cutter = cutter_for(pick(Geometry, runner.layout), shape, scalers, options)
    wanted_s = wanted_s if options.outputs == "belt_events" else None

    def predict(features: Sequence[Signal]) -> dict[str, Signal]:
        views = views_of(features, model.settings, model.features)
        require_rate(shape, views[0].rate)
        outputs = cutter.overlap_add(views, runner.infer, options.overlap, wanted_s)
        belt = outputs.samples[:, 0]
        if options.belt_compression == "asinh":
            belt = np.sinh(belt.clip(-3, 3))  # beyond 10 standard deviations is no breathing
        columns = {"prediction": belt}
        if options.outputs == "belt_events":
            inhalation, *marks = (1 + np.tanh(outputs.samples[:, 1:].T / 2)) / 2
            learnt = {
                f"prediction_{mark}": likely
                for mark, likely in zip(options.marks, marks, strict=True)
                if mark in model.facts["marks"]
            }
            heard = learnt.get("prediction_heard", 0)  # what is heard is an inhalation
            columns |= {"prediction_inhalation": np.maximum(inhalation, heard), **learnt}
        return {name: outputs.with_samples(samples) for name, samples in columns.items()}

    return predict
