"""Agreement with the belt, breathing rate, breath events and tidal volume."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from breathline.dsp.breaths import tidal_volume
from breathline.options import COMBINATIONS, Positive
from breathline.scoring import metrics
from breathline.scoring.bootstrap import speaker_sums, with_intervals
from breathline.scoring.events import match_events
from breathline.studies.breathing.scores import Comparison, comparisons
from breathline.tables.cell import Cell

TASKS = ("breathing",)
FIGURES = ("prediction", "rate_agreement", "learning_curves", "first_layer")

_MEANS = ("r", "mse", "ccc", "rate_true", "rate_pred", "rate_mae", "tidal_true", "tidal_pred")
_SUMS = ("true_events", "predicted_events", "matched_events", "n", "x", "y", "xx", "yy", "xy")
_WITH_INTERVAL = (
    *("rate_error_pct", "rate_mae", "event_sensitivity", "event_precision", "event_f1"),
    "tidal_error_pct",
)


@dataclass(frozen=True)
class Options:
    tolerance_s: Positive = 1.0
    """A predicted inhalation matches a true one whose end lies within this time of its own."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each recording."""
    rows = [_row(c, options) for c in comparisons(cell.predictions(), cell.recordings())]
    columns = ["recording", "speaker", "duration_s", *_MEANS, *_SUMS]
    return pd.DataFrame(rows).reindex(columns=columns)


def _row(compared: Comparison, options: Options) -> dict[str, Any]:
    true_s, predicted_s, belt = compared.true_s, compared.predicted_s, compared.belt
    row = {
        "recording": compared.recording.id,
        "speaker": compared.recording.speaker,
        "duration_s": compared.duration_s,
        "true_events": len(true_s),
        "predicted_events": len(predicted_s),
        "matched_events": len(match_events(true_s, predicted_s, options.tolerance_s)),
    }
    if belt is None:
        return row
    x, y = metrics.paired(compared.predicted.samples, belt.samples)
    per_minute = 60 / compared.duration_s
    tidal = tidal_volume(belt, true_s), tidal_volume(compared.predicted, predicted_s)
    has_tidal = not np.isnan(tidal).any()
    return row | {
        "r": metrics.pearson(x, y),
        "mse": metrics.mse(x, y),
        "ccc": metrics.ccc(x, y),
        "rate_true": len(true_s) * per_minute,
        "rate_pred": len(predicted_s) * per_minute,
        "rate_mae": abs(len(predicted_s) - len(true_s)) * per_minute,
        "tidal_true": tidal[0] if has_tidal else np.nan,
        "tidal_pred": tidal[1] if has_tidal else np.nan,
        # From these sums comes the r of all recordings joined end to end.
        **{"n": len(x), "x": x.sum(), "y": y.sum(), "xx": x @ x, "yy": y @ y, "xy": x @ y},
    }


def _statistics(t: pd.DataFrame) -> pd.DataFrame:
    mean = {name: t[name] / t[f"{name}_count"] for name in _MEANS}
    spread = ((t.n * t.xx - t.x**2).clip(lower=0) * (t.n * t.yy - t.y**2)) ** 0.5
    return pd.DataFrame(
        {
            "r": mean["r"],
            "r_pooled": (t.n * t.xy - t.x * t.y) / spread,
            **{name: mean[name] for name in ("mse", "ccc", "rate_true", "rate_pred")},
            "rate_error_pct": 100 * (mean["rate_pred"] / mean["rate_true"] - 1).abs(),
            "rate_mae": mean["rate_mae"],
            "event_sensitivity": t.matched_events / t.true_events,
            "event_precision": t.matched_events / t.predicted_events,
            "event_f1": 2 * t.matched_events / (t.true_events + t.predicted_events),
            "tidal_error_pct": 100 * (mean["tidal_pred"] / mean["tidal_true"] - 1).abs(),
        }
    )


def summary(scores: pd.DataFrame) -> dict[str, Any]:
    stats = with_intervals(speaker_sums(scores, _MEANS, _SUMS), _statistics)

    def interval(name: str) -> dict[str, float]:
        return {f"{name}_{end}": stats.at[end, name] for end in ("low", "high")}

    values = stats.loc["value"].to_dict()
    return {
        "r": values.pop("r"),
        **interval("r"),
        **values,
        "recordings": len(scores),
        "speakers": scores.speaker.nunique(),
        "minutes": scores.duration_s.sum() / 60,
        "events": int(scores.true_events.sum()),
        **{key: value for name in _WITH_INTERVAL for key, value in interval(name).items()},
    }


def _described(cell: Cell) -> dict[str, Any]:
    """The settings in which the rows of the paper's tables differ."""
    settings = cell.settings
    for kind in COMBINATIONS:
        if kind in settings:
            return {"model": kind}
    described = {"model": settings["model"], "features": "+".join(settings["features"])}
    if "epochs" in settings:
        described |= {key: settings[key] for key in ("window_s", "loss", "outputs")}
    return described


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame([c.head() | summary(c.scores()) | _described(c) for c in cells])
