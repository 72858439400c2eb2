"""A spirometry value, or any other number about the speaker, from sustained vowels.

A fold holds one model for each target and vowel. Predictions have a row for each `recording` and
`target`, with `vowel`, the source of the `boundaries`, `prediction`, its interval from
`prediction_low` to `prediction_high`, the `training_median` and the `validation_mae`. Where there
is no prediction, `note` says why. A sweep adds the chosen `filter_size`, and `prediction_size_N`
and `validation_mae_size_N` for each size.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from breathline import paths, plugins
from breathline.corpora import lung_values
from breathline.corpora.manifest import refuse
from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.features.cache import Item
from breathline.features.takes import (
    State,
    Take,
    as_take,
    boundary_problems,
    boundary_source,
    values,
)
from breathline.options import Settings, pick
from breathline.seeds import generator
from breathline.studies.spirometry.conformal import half_width
from breathline.studies.spirometry.scores import target_problems, with_truth
from breathline.studies.spirometry.settings import Options
from breathline.training.fold import Fold
from breathline.training.saved import Fitted, SavedModel

TABLE = "spirometry"
ALL_VOWELS = "all"


def _targets(options: Options) -> list[str]:
    named = [options.target] if isinstance(options.target, str) else options.target
    return list(dict.fromkeys(name.strip().lower() for name in named))


def check(recordings: Sequence[Recording], settings: Settings) -> None:
    options = pick(Options, settings)
    if not _targets(options):
        raise InputError("A spirometry system's `target` is an empty list. Name a column.")
    if options.interval_pct == 100:
        raise InputError("No interval is sure to hold the truth. Set `interval_pct` below 100.")
    if len(settings["features"]) > 1:
        raise InputError(f"{settings['model']} reads one kind of `features`. Name only one.")
    problems = target_problems(recordings, _targets(options))
    if options.by_vowel and any("vowel" in r.labels for r in recordings):
        problems += [
            f"{r.origin}: `vowel` is empty, but other rows have it. Fill it in."
            for r in recordings
            if "vowel" not in r.labels
        ]
    if settings["features"]:
        problems += boundary_problems(recordings, options.boundaries)
    refuse(problems)
    for target in _targets(options):
        if all(math.isnan(lung_values.value(r.labels, target)) for r in recordings):
            columns = sorted({column for r in recordings for column in r.labels})
            near = get_close_matches(target, columns, 1) or columns
            raise InputError(
                f"No recording has a value for {target!r} ({recordings[0].origin} is the first). "
                f"Add that column, or set the system's `target` to another: {', '.join(near)}."
            )


def _vowel(recording: Recording, by_vowel: bool) -> str:
    return recording.labels.get("vowel", ALL_VOWELS) if by_vowel else ALL_VOWELS


def train(fold: Fold) -> Fitted:
    options = pick(Options, fold.settings)
    by_vowel = options.by_vowel and any("vowel" in i.recording.labels for i in fold.train)
    states = []
    for target in _targets(options):
        parts = [
            _measured(items, target, fold.seed, options) for items in (fold.train, fold.validation)
        ]
        for vowel in sorted({_vowel(item.recording, by_vowel) for item in fold.train}):
            training, held_out = (
                [pair for pair in part if _vowel(pair[0].recording, by_vowel) == vowel]
                for part in parts
            )
            takes = _takes(training, held_out, options)
            state = _fit(*takes, fold, target, f"{target} from {vowel}")
            states.append(state | {"target": target, "vowel": vowel})
    return _packed(states, by_vowel)


_Measured = list[tuple[Item, float]]


def _measured(items: Sequence[Item], target: str, seed: int, options: Options) -> _Measured:
    """The items that have a value, with that value or with the one that shuffling deals them."""
    pairs = [(item, lung_values.value(item.recording.labels, target)) for item in items]
    pairs = [(item, value) for item, value in pairs if not math.isnan(value)]
    if not options.shuffle_targets:
        return pairs
    own = {item.recording.speaker: value for item, value in pairs}
    dealt = generator(seed, "shuffle").permutation(list(own.values())).tolist()
    shuffled = dict(zip(own, dealt, strict=True))
    return [(item, shuffled[item.recording.speaker]) for item, _ in pairs]


def _takes(
    train: _Measured, validation: _Measured, options: Options
) -> tuple[list[Take], list[Take]]:
    """If no validation speaker has this vowel and value, some training speakers stand in."""
    if not validation:
        spared = sorted({item.recording.speaker for item, _ in train})[::6]
        validation = [
            (item, value)
            for item, value in train
            if item.recording.speaker in spared and item.augmentation == paths.CLEAN
        ]
        train = [(item, value) for item, value in train if item.recording.speaker not in spared]
    return (
        [as_take(item, options.boundaries, value) for item, value in train],
        [as_take(item, options.boundaries, value) for item, value in validation],
    )


def _fit(train: list[Take], validation: list[Take], fold: Fold, target: str, name: str) -> State:
    """One model, with its filter size chosen and its interval calibrated on validation."""
    if not train:
        return {"note": "too few speakers have this vowel and target to train on"}
    options = pick(Options, fold.settings)
    model = plugins.load("model", fold.settings["model"])
    if plugins.is_network(fold.settings["model"]):
        from breathline.studies.spirometry import network

        state = network.fit(model, train, validation, fold, options, name)
    else:
        state = model.fit(train, validation, pick(model.Options, fold.settings), target)
    if "note" in state:
        return state
    estimates = _estimates(state, validation, fold.settings)
    errors = np.stack(list(estimates.values())) - values(validation)
    known = ~np.isnan(errors[0])
    if not known.any():
        return {"note": "no validation recording has what the model reads"}
    maes = np.abs(errors[:, known]).mean(axis=1)
    speakers = np.array([take.recording.speaker for take in validation])[known]
    chosen = int(maes.argmin())
    return state | {
        "chosen": chosen,
        "validation_maes": maes.tolist(),
        "half_width": half_width(errors[chosen, known], speakers, options.interval_pct / 100),
        "training_median": float(np.median(values(train))),
    }


def _estimates(state: State, takes: Sequence[Take], settings: Settings) -> dict[int | None, Array]:
    """The estimates at each filter size, or under None for a model that has no such thing."""
    model = plugins.load("model", settings["model"])
    if not plugins.is_network(settings["model"]):
        return {None: model.estimate(state, takes, pick(model.Options, settings))}
    from breathline.studies.spirometry import network

    return network.estimate(model, state, takes, settings, pick(Options, settings))


def _packed(states: Sequence[State], by_vowel: bool) -> Fitted:
    """Arrays are stored under their model's number, since a vowel's name is a user's text."""
    fitted = Fitted(facts={"by_vowel": by_vowel, "models": []})
    for number, state in enumerate(states):
        arrays = {key: value for key, value in state.items() if isinstance(value, np.ndarray)}
        fitted.arrays.update({f"{number}/{key}": value for key, value in arrays.items()})
        fitted.facts["models"].append({k: v for k, v in state.items() if k not in arrays})
        if "runs" in state:
            run = state["runs"][state["chosen"]]
            fitted.history.extend(row | {"model": number} for row in run["history"])
            fitted = replace(fitted, parameters=max(fitted.parameters, run["parameters"]))
    return fitted


def saved_states(model: SavedModel) -> dict[tuple[str, str], State]:
    """What the fold learned for each (target, vowel)."""
    states = [dict(facts) for facts in model.facts.get("models", [])]
    for name, array in model.arrays.items():
        number, key = name.split("/", 1)
        states[int(number)][key] = array
    return {(state["target"], state["vowel"]): state for state in states}


def predict(model: SavedModel, items: Sequence[Item]) -> pd.DataFrame:
    options = pick(Options, model.settings)
    if model.settings["features"]:
        refuse(boundary_problems([item.recording for item in items], options.boundaries))
    by_vowel: dict[str, list[Take]] = {}
    for item in items:
        vowel = _vowel(item.recording, model.facts["by_vowel"])
        by_vowel.setdefault(vowel, []).append(as_take(item, options.boundaries))
    states = saved_states(model)
    unseen = {"note": "the training speakers have no such `vowel`; `by_vowel: false` pools all"}
    return pd.concat(
        [
            pd.DataFrame(
                {"recording": [take.recording.id for take in takes]}
                | {"target": target, "vowel": vowel}
                | {"boundaries": [_source(take, options) for take in takes]}
                | _columns(states.get((target, vowel), unseen), takes, model.settings)
            )
            for target in _targets(options)
            for vowel, takes in sorted(by_vowel.items())
        ],
        ignore_index=True,
    )


def _source(take: Take, options: Options) -> str:
    return boundary_source(take.recording, options.boundaries) if take.phonations else ""


def _columns(state: State, takes: Sequence[Take], settings: Settings) -> dict[str, Any]:
    if "note" in state:
        empty = dict.fromkeys(("training_median", "validation_mae"), np.nan)
        return _interval(np.nan, np.nan) | empty | {"note": state["note"]}
    estimates = _estimates(state, takes, settings)
    size, prediction = list(estimates.items())[state["chosen"]]
    columns = _interval(prediction, state["half_width"]) | {
        "training_median": state["training_median"],
        "validation_mae": state["validation_maes"][state["chosen"]],
        "note": np.where(np.isnan(prediction), "the manifest lacks what the model reads", ""),
    }
    if size:
        columns["filter_size"] = size
        for (size, estimate), mae in zip(estimates.items(), state["validation_maes"], strict=True):
            columns |= {f"prediction_size_{size}": estimate, f"validation_mae_size_{size}": mae}
    return columns


def _interval(prediction: Any, reach: Any) -> dict[str, Any]:
    low, high = prediction - reach, prediction + reach
    return {"prediction": prediction, "prediction_low": low, "prediction_high": high}


def validation_score(predictions: pd.DataFrame, items: Sequence[Item], settings: Settings) -> float:
    """Minus the MAE over that of the training median, averaged over the targets."""
    rows = with_truth(predictions, [item.recording for item in items]).dropna(subset="prediction")
    errors = rows[["prediction", "training_median"]].sub(rows.true, axis=0).abs()
    maes = errors.groupby(rows.target).mean()
    return -float((maes.prediction / maes.training_median).mean())


def _averaged(members: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The mean where every member has a prediction, under the first member's vowels."""
    rows = pd.concat(members).groupby(["recording", "target"], sort=False, as_index=False)
    mean = rows.agg(
        vowel=("vowel", "first"),
        boundaries=("boundaries", "max"),
        prediction=("prediction", "mean"),
        training_median=("training_median", "first"),
        present=("prediction", "count"),
    )
    whole = mean.pop("present") == len(members)
    note = np.where(whole, "", "one of its members has no prediction")
    return mean.assign(prediction=mean.prediction.where(whole), note=note)


def fit_fusion(
    members: Sequence[pd.DataFrame], items: Sequence[Item], settings: Settings
) -> dict[str, Any]:
    """The mean gets an interval of its own: that of its members' bounds would be too wide."""
    rows = with_truth(_averaged(members), [item.recording for item in items])
    rows = rows.assign(error=rows.prediction - rows.true).dropna(subset="error")
    level = settings["interval_pct"] / 100
    return {
        "intervals": [
            [target, vowel, half_width(own.error, own.speaker, level), own.error.abs().mean()]
            for (target, vowel), own in rows.groupby(["target", "vowel"])
        ]
    }


def apply_fusion(
    members: Sequence[pd.DataFrame], facts: dict[str, Any], settings: Settings
) -> pd.DataFrame:
    rows = _averaged(members)
    known = {(target, vowel): rest for target, vowel, *rest in facts["intervals"]}
    keys = zip(rows.target, rows.vowel, strict=True)
    reach, mae = np.array([known.get(key, [np.nan, np.nan]) for key in keys]).T
    return rows.assign(**_interval(rows.prediction, reach), validation_mae=mae)
