"""Agreement with the belt, breathing rate, breath events and tidal volume."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from breathline.dsp.breaths import tidal_volume
from breathline.options import Literal, Positive
from breathline.scoring import metrics
from breathline.scoring.events import match_events
from breathline.scoring.intervals import interval_columns, speaker_sums, totals, with_intervals
from breathline.studies.breathing.scores import (
    DETECTORS,
    Comparison,
    comparisons,
    detectors_used,
    heard_only,
    require_references,
)
from breathline.tables.baseline import against, baseline_of
from breathline.tables.cell import Cell, Choice

TASKS = ("breathing",)
FIGURES = ("prediction", "rate_agreement", "learning_curves", "first_layer")

_MEANS = ("r", "mse", "ccc", "rate_true", "rate_pred", "rate_mae", "tidal_true", "tidal_pred")
_SUMS = ("true_events", "predicted_events", "matched_events", "n", "x", "y", "xx", "yy", "xy")
_WITH_INTERVAL = (
    *("rate_error_pct", "rate_mae", "event_sensitivity", "event_precision", "event_f1"),
    *("tidal_error_pct", "rate_bias_pct", "tidal_bias_pct", "r_pooled", "mse", "ccc"),
)


@dataclass(frozen=True)
class Options:
    tolerance_s: Positive = 1.0
    """A predicted inhalation matches a true one whose end lies within this time of its own."""
    detector: Literal["adaptive", "ampd"] = "adaptive"
    """What finds the breaths in a belt and in a predicted signal. `ampd` is the paper's."""
    heard_only: bool = False
    """Count only a system's `heard` breaths, if it tells them apart: for labels that leave the
    silent ones out."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each recording."""
    predictions, recordings = cell.predictions(), cell.recordings()
    require_references(predictions, recordings)
    predictions = heard_only(predictions) if options.heard_only else predictions
    rows = [_row(c, options) for c in comparisons(predictions, recordings, options.detector)]
    columns = ["recording", "speaker", "duration_s", *_MEANS, *_SUMS, *DETECTORS]
    return pd.DataFrame(rows).reindex(columns=columns)


def _row(compared: Comparison, options: Options) -> dict[str, Any]:
    true_s, predicted_s, belt = compared.true_s, compared.predicted_s, compared.belt
    row = {
        **compared.head(),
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
    spread_x, spread_y = t.n * t.xx - t.x**2, t.n * t.yy - t.y**2
    pooled = (t.n * t.xy - t.x * t.y) / (spread_x.clip(lower=0) * spread_y) ** 0.5
    is_constant = spread_x.le(1e-12 * t.n * t.xx) & (spread_y > 0)
    bias = {n: 100 * (mean[f"{n}_pred"] / mean[f"{n}_true"] - 1) for n in ("rate", "tidal")}
    # Row 0 is the corpus itself. A resample that errs the other way falls below 0.
    error = {name: -signed if signed[0] < 0 else signed for name, signed in bias.items()}
    return pd.DataFrame(
        {
            "r": mean["r"],
            "r_pooled": pooled.mask(is_constant, 0.0),
            **{name: mean[name] for name in ("mse", "ccc", "rate_true", "rate_pred")},
            "rate_error_pct": error["rate"],
            "rate_mae": mean["rate_mae"],
            "event_sensitivity": t.matched_events / t.true_events,
            "event_precision": t.matched_events / t.predicted_events,
            "event_f1": 2 * t.matched_events / (t.true_events + t.predicted_events),
            "tidal_error_pct": error["tidal"],
            "rate_bias_pct": bias["rate"],
            "tidal_bias_pct": bias["tidal"],
        }
    )


def summary(scores: pd.DataFrame) -> dict[str, Any]:
    true, found = scores.true_events.sum(), scores.predicted_events.sum()
    events = {"event_sensitivity": true, "event_precision": found, "event_f1": max(true, found)}
    stats = with_intervals(speaker_sums(scores, _MEANS, _SUMS), _statistics, events)
    values = stats.loc["value"].to_dict()
    biases = {name: values.pop(name) for name in ("rate_bias_pct", "tidal_bias_pct")}
    return {
        "r": values.pop("r"),
        **interval_columns("r", stats.r),
        **values,
        "recordings": len(scores),
        "speakers": scores.speaker.nunique(),
        "minutes": scores.duration_s.sum() / 60,
        "events": int(scores.true_events.sum()),
        **{k: v for n in _WITH_INTERVAL for k, v in interval_columns(n, stats[n]).items()},
        **biases,
        "belt_recordings": scores.r.count(),
        "tidal_recordings": scores.tidal_true.count(),
        **detectors_used(scores),
    }


def _described(choice: Choice) -> dict[str, Any]:
    """The settings in which the rows of the paper's tables differ."""
    settings = choice.settings
    if "fuse" in settings:
        return {"model": "fuse"}
    described = {"model": settings.get("model"), "features": "+".join(choice.features)}
    if "epochs" in settings:
        described |= {key: settings[key] for key in ("window_s", "loss", "outputs")}
    return described


def _summarised(cell: Cell, baseline: Cell) -> dict[str, Any]:
    scores = cell.scores()
    name = "r" if scores.r.notna().any() else "event_f1"

    def measure(rows: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
        return _statistics(totals(speaker_sums(rows, _MEANS, _SUMS), draws))[name]

    difference = against(cell, baseline, (scores, baseline.scores()), name, measure)
    return cell.head() | summary(scores) | cell.described(_described) | difference


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    table = pd.DataFrame([_summarised(cell, baseline_of(cell, cells)) for cell in cells])
    # Not every row has every setting, and the order of the columns must not follow the first row's.
    last = [name for name in table if name == "baseline" or name.startswith("difference")]
    return table.drop(columns=last).join(table[last])
