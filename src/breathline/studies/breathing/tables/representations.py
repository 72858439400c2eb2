"""The measures of Mitra et al.: CCC and RMSE, and breathing rate and breath errors by segment."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from breathline.options import Literal, Positive
from breathline.scoring import metrics
from breathline.scoring.events import match_events
from breathline.scoring.intervals import interval_columns, speaker_sums, totals, with_intervals
from breathline.studies.breathing.scores import (
    DETECTORS,
    Comparison,
    comparisons,
    detectors_used,
    require_references,
)
from breathline.tables.baseline import against, baseline_of
from breathline.tables.cell import Cell, Choice

TASKS = ("breathing",)
FIGURES = ("by_layer",)

_MEANS = ("ccc", "r", "mse", "rate_error", "within_2bpm")
_SUMS = ("true_events", "errors")


@dataclass(frozen=True)
class Options:
    segment_s: Positive = 30
    """Recordings are scored in pieces of this length. A rest under half of it joins the last."""
    tolerance_s: Positive = 1.0
    """A predicted inhalation matches a true one whose end lies within this time of its own."""
    detector: Literal["adaptive", "ampd"] = "adaptive"
    """What finds the breaths in a belt and in a predicted signal. `ampd` is the paper's."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each segment."""
    predictions, recordings = cell.predictions(), cell.recordings()
    require_references(predictions, recordings)
    compared = comparisons(predictions, recordings, options.detector)
    rows = [row for one in compared for row in segment_rows(one, options)]
    columns = ["recording", "speaker", "start_s", *_SUMS, *_MEANS, *DETECTORS]
    return pd.DataFrame(rows).reindex(columns=columns)


def segment_rows(compared: Comparison, options: Options) -> list[dict[str, Any]]:
    """Events are matched over the whole recording, so a cut neither hides nor splits one."""
    true_s, found_s, belt = compared.true_s, compared.predicted_s, compared.belt
    pairs = match_events(true_s, found_s, options.tolerance_s)
    errors_s = np.concatenate([np.delete(true_s, pairs[:, 0]), np.delete(found_s, pairs[:, 1])])
    whole = compared.predicted
    count = max(int(whole.duration_s / options.segment_s + 0.5), 1)
    starts_s = whole.start_s + options.segment_s * np.arange(count)
    true, found, errors = (
        np.bincount(np.searchsorted(starts_s[1:], times_s, side="right"), minlength=count)
        for times_s in (true_s, found_s, errors_s)
    )
    rows = []
    for i, (start_s, end_s) in enumerate(zip(starts_s, [*starts_s[1:], whole.end_s], strict=True)):
        row: dict[str, Any] = compared.head()
        row |= {"start_s": start_s, "true_events": true[i], "errors": errors[i]}
        if belt is not None:
            x, y = metrics.paired(
                whole.crop(start_s, end_s).samples, belt.crop(start_s, end_s).samples
            )
            if len(y) < belt.rate * (end_s - start_s) / 2:
                continue  # mostly a gap in the belt
            rate_error = abs(found[i] - true[i]) * 60 * belt.rate / len(y)
            row |= {"ccc": metrics.ccc(x, y), "r": metrics.pearson(x, y), "mse": metrics.mse(x, y)}
            row |= {"rate_error": rate_error, "within_2bpm": float(rate_error <= 2 + 1e-9)}
        rows.append(row)
    return rows


def _statistics(t: pd.DataFrame) -> pd.DataFrame:
    mean = {name: t[name] / t[f"{name}_count"] for name in _MEANS}
    return pd.DataFrame(
        {
            "ccc": mean["ccc"],
            "rmse": mean["mse"] ** 0.5,
            "rate_mae": mean["rate_error"],
            "acc_2bpm": mean["within_2bpm"],
            "ber": t.errors / t.true_events,
            "r": mean["r"],
        }
    )


def _features_label(name: str, entry: dict[str, Any]) -> str:
    """Which weights lie behind a figure must show in its row."""
    if "weights" not in entry:
        return name
    return f"{name} ({PurePath(entry['weights']).name})"


def _described(choice: Choice) -> dict[str, Any]:
    settings = choice.settings
    own = settings if "epochs" in settings and "fuse" not in settings else {}
    return {
        "features": " + ".join(_features_label(*named) for named in choice.features.items()),
        "layer": own.get("layer"),
        "kept_pct": own.get("keep_pct"),
        "lstm_layers": own.get("layers"),
        "tuned_layers": own.get("fine_tune") or None,
    }


def _layer_weights(cell: Cell) -> str:
    """Of a weighted sum of layers: each one's mean weight over the folds that have one."""
    folds = pd.DataFrame([model.facts.get("layer_weights", {}) for model in cell.chosen_models()])
    return ", ".join(f"{layer}: {weight:.2f}" for layer, weight in folds.mean().items())


def _row(cell: Cell, baseline: Cell) -> dict[str, Any]:
    scores = cell.scores()
    segments = {"acc_2bpm": scores.within_2bpm.count()}
    stats = with_intervals(speaker_sums(scores, _MEANS, _SUMS), _statistics, segments)
    name = "ccc" if scores.ccc.notna().any() else "ber"

    def measure(rows: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
        return _statistics(totals(speaker_sums(rows, _MEANS, _SUMS), draws))[name]

    return {
        **cell.head(),
        **cell.described(_described),
        "layer_weights": _layer_weights(cell),
        "parameters": max(model.parameters for model in cell.models()),
        **stats.loc["value"],
        **{k: v for n in stats for k, v in interval_columns(str(n), stats[n]).items()},
        "validation_r": cell.validation_score(),
        "segments": len(scores),
        "speakers": scores.speaker.nunique(),
        **detectors_used(scores),
        **against(cell, baseline, (scores, baseline.scores()), name, measure),
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame([_row(cell, baseline_of(cell, cells)) for cell in cells])
