"""Boosted trees on a few numbers about each transient (Nallanthighal et al., 2022)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.fft import dct

from breathline.dsp.bursts import Bursts
from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.options import Count, Positive

TASKS = ("cough",)
DEFAULTS = {"features": "logmel64"}
EXTRACTORS = ("logmel",)

_MFCCS = 12
_SIDE_S = 0.15
_NEIGHBOURHOOD_S = 60.0


@dataclass(frozen=True)
class Options:
    trees: Count = 400
    """Most trees. Training stops after 30 that do not lower the validation loss."""
    depth: Count = 5
    """Of each tree."""
    learning_rate: Positive = 0.08
    """Shrinkage of each tree."""


def describe(bands: Signal, bursts: Bursts) -> Array:
    """(bursts, 15): MFCCs 1 to 12 at the peak, the level before and after it, bursts a minute."""

    def around(values: Array, offsets: Array) -> Array:
        rows = (bursts.peak[:, None] + offsets).clip(0, len(values) - 1)
        return np.asarray(values[rows].mean(axis=1, dtype=float))

    mfccs = dct(around(bands.samples, np.arange(-2, 3)), norm="ortho")[:, 1 : 1 + _MFCCS]
    side = np.arange(1, max(round(_SIDE_S * bands.rate), 1) + 1)
    sides_db = [around(bursts.level.samples, sign * side) - bursts.peak_db for sign in (-1, 1)]
    # A rate, since a count would give away how long a clip is, and with that its corpus.
    reach_s = bursts.peak_s + _NEIGHBOURHOOD_S * np.array([[-0.5], [0.5]])
    low, high = np.searchsorted(bursts.peak_s, reach_s)
    heard_s = np.diff(reach_s.clip(bands.start_s, bands.end_s), axis=0)[0]
    return np.column_stack([mfccs, *sides_db, 60 * (high - low) / heard_s])


def fit(
    train: tuple[Array, Array], validation: tuple[Array, Array], options: Options, seed: int
) -> dict[str, Array]:
    """From (described, is a cough). The trees come back as the bytes of XGBoost's JSON."""
    import xgboost  # late, so that a machine on which it fails can still run the other models

    settings = {
        "objective": "binary:logistic",
        "max_depth": options.depth,
        "eta": options.learning_rate,
        "subsample": 0.8,
        "colsample_bytree": 0.8,
        "seed": seed,
        "nthread": 1,
    }
    booster = xgboost.train(
        settings,
        xgboost.DMatrix(*train),
        options.trees,
        evals=[(xgboost.DMatrix(*validation), "validation")],
        early_stopping_rounds=30,
        verbose_eval=False,
    )
    return {
        "trees": np.frombuffer(booster[: booster.best_iteration + 1].save_raw("json"), np.uint8)
    }


def scorer(arrays: Mapping[str, Array], options: Options) -> Callable[[Array], Array]:
    import xgboost

    try:
        booster = xgboost.Booster({"nthread": 1}, model_file=bytearray(arrays["trees"].tobytes()))
    except (KeyError, xgboost.core.XGBoostError):
        raise InputError("The saved trees cannot be read. Train the model again.") from None
    return lambda described: np.asarray(booster.inplace_predict(described))
