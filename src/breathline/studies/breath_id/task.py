"""Tell the speaker, the posture or any other label from the sound of one breath."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from breathline import plugins
from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.features.cache import Item
from breathline.options import Count, Literal, Positive, PythonFile, Settings, Whole, pick
from breathline.studies.breath_id.classes import class_of, require_classes, split_breaths
from breathline.studies.breath_id.examples import Breaths, view
from breathline.studies.breath_id.scores import PREFIX, balanced_accuracy, decisions
from breathline.training.fold import Fold
from breathline.training.inputs import Scaler, scalers_from_arrays, scalers_to_arrays
from breathline.training.saved import Fitted, SavedModel

TABLE = "breath_id"

_LONGEST_BREATH_S = 8.0


@dataclass(frozen=True)
class Options:
    target: str = "speaker"
    """`speaker`, `posture5`, `posture3`, or any column of the manifest."""
    protocol: Literal["grouped", "thesis"] = "grouped"
    """`grouped` keeps each `group` out of training when it is tested. `thesis` splits breaths at
    random and tests on the validation set, which flatters."""
    group: str | None = None
    """The column that `grouped` keeps apart. For the target `speaker`, null is `source`, the
    recording that a breath was cut from, or else `audio`; for any other target it is `speaker`."""
    channels: Whole | Literal["front", "split", "all", "shuffled_unison", "shuffled_random"] = "all"
    """One channel from 0; the one that faces the speaker; each as an example of its own; or all
    side by side: in order, in one random order, or in an order for each breath."""
    overlapped: bool = False
    """Join each step with the three that follow it."""
    feature_mode: Literal[
        "magnitude",
        "frequency",
        "phase",
        "norm_magnitude",
        "norm_frequency",
        "norm_phase",
        "frequency+magnitude",
        "magnitude+phase",
        "frequency+phase",
        "frequency+norm_frequency",
        "magnitude+norm_magnitude",
        "phase+norm_phase",
        "frequency+magnitude+phase",
    ] = "magnitude"
    """Which quantities of `hht` features are read; `norm_` are those of the normalised IMFs."""
    log_magnitude: bool = True
    """Take the logarithm of `magnitude`."""
    max_length_s: Positive = 0.6
    """Longer breaths are cut, and shorter ones padded."""
    keep_every: Count = 1
    """Read only every this many steps of the features."""
    loss: Literal["cross_entropy", "kl_divergence"] | PythonFile = "cross_entropy"
    """For networks."""


def check(recordings: Sequence[Recording], settings: Settings) -> None:
    require_classes(recordings, settings["target"])
    if len(settings["features"]) > 1:
        raise InputError(f"{settings['model']} reads one kind of `features`. Name only one.")
    longest = max(recordings, key=lambda recording: recording.audio.duration_s)
    if longest.audio.duration_s > max(_LONGEST_BREATH_S, settings["max_length_s"]):
        raise InputError(
            f"{longest.origin}: lasts {longest.audio.duration_s:.0f} s, but each row must be one "
            "breath. Cut them first, with `derive: {recipe: breaths, from: {speech: CORPUS}}`."
        )


def split(
    recordings: Sequence[Recording], corpus: Settings, settings: Settings, fold: int
) -> dict[str, set[str]]:
    return split_breaths(recordings, corpus, settings, fold)


def train(fold: Fold) -> Fitted:
    settings = fold.settings
    model = plugins.load("model", settings["model"])
    options = pick(model.Options, settings)
    classes = sorted({str(class_of(item.recording, settings["target"])) for item in fold.train})
    if len(classes) < 2:
        raise InputError(f"A fold trains on the class {classes[0]!r} alone. Raise `folds`.")
    facts = {"classes": classes}

    def numbers(recordings: Sequence[Recording]) -> Array:
        return np.array([classes.index(str(class_of(r, settings["target"]))) for r in recordings])

    def examples(items: Sequence[Item]) -> tuple[Breaths, Array]:
        breaths = view(items, settings, fold.features[settings["features"][0]])
        return breaths, numbers([example.recording for example in breaths.examples])

    if not settings["features"]:
        return Fitted(arrays=model.fit(numbers([i.recording for i in fold.train])), facts=facts)
    breaths, labels = examples(fold.train)
    scaler = Scaler.fit(breaths)
    if plugins.is_network(settings["model"]):
        from breathline.studies.breath_id.network import fit_network

        known = [i for i in fold.validation if class_of(i.recording, settings["target"]) in classes]
        held_out, held_out_labels = examples(known)
        fitted = fit_network(
            lambda: model.build(options, (breaths.steps, breaths.width), len(classes)),
            (breaths.scaled(scaler), labels),
            (held_out.scaled(scaler), held_out_labels),
            fold,
        )
    else:
        fitted = Fitted(arrays=model.fit(breaths.scaled(scaler), labels, options))
    return replace(fitted, arrays=fitted.arrays | scalers_to_arrays([scaler]), facts=facts)


def predict(model: SavedModel, items: Sequence[Item]) -> pd.DataFrame:
    """A probability for each class. `channel` is -1 unless the channels are split."""
    settings, classes = model.settings, model.facts["classes"]
    module = plugins.load("model", settings["model"])
    options = pick(module.Options, settings)
    if not settings["features"]:
        keys = [(item.recording.id, -1) for item in items]
        probabilities = module.probabilities(model.arrays, len(items))
    else:
        breaths = view(items, settings, model.features[settings["features"][0]])
        breaths = breaths.scaled(scalers_from_arrays(model.arrays, 1)[0])
        is_split = settings["channels"] == "split"
        keys = [(e.recording.id, e.channels[0] if is_split else -1) for e in breaths.examples]
        if plugins.is_network(settings["model"]):
            from breathline.studies.breath_id.network import network_probabilities

            network = module.build(options, (breaths.steps, breaths.width), len(classes))
            probabilities = network_probabilities(network, model, breaths)
        else:
            probabilities = module.probabilities(model.arrays, breaths, options)
    # With these among the keys, systems that answer different questions cannot be fused.
    question = {"target": settings["target"], "protocol": settings["protocol"]}
    return (
        pd.DataFrame(keys, columns=["recording", "channel"])
        .assign(**question)
        .join(pd.DataFrame(probabilities, columns=[PREFIX + name for name in classes]))
    )


def validation_score(predictions: pd.DataFrame, items: Sequence[Item], settings: Settings) -> float:
    recordings = [item.recording for item in items]
    return balanced_accuracy(decisions(predictions, recordings, settings["target"]))
