"""The measures of Mitra et al.: CCC and RMSE, and breathing rate and breath errors by segment."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from breathline.errors import InputError
from breathline.options import Positive, member_names
from breathline.scoring import metrics
from breathline.scoring.bootstrap import speaker_sums, with_intervals
from breathline.scoring.events import match_events
from breathline.studies.breathing.scores import Comparison, comparisons
from breathline.tables.cell import Cell

TASKS = ("breathing",)
FIGURES = ("by_layer",)

_MEANS = ("ccc", "r", "mse", "rate_error", "within_2bpm")


@dataclass(frozen=True)
class Options:
    segment_s: Positive = 30
    """Recordings are scored in pieces of this length. A rest under half of it joins the last."""
    tolerance_s: Positive = 1.0
    """A predicted inhalation matches a true one whose end lies within this time of its own."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each segment."""
    compared = comparisons(cell.predictions(), cell.recordings())
    rows = [row for one in compared for row in segment_rows(one, options)]
    if not rows:
        raise InputError(f"Corpus {cell.test!r} has no segment to score. See its qc.csv.")
    columns = ["recording", "speaker", "start_s", "true_events", "errors", *_MEANS]
    return pd.DataFrame(rows).reindex(columns=columns)


def segment_rows(compared: Comparison, options: Options) -> list[dict[str, Any]]:
    """Events are matched over the whole recording, so a cut neither hides nor splits one."""
    true_s, found_s, belt = compared.true_s, compared.predicted_s, compared.belt
    pairs = match_events(true_s, found_s, options.tolerance_s)
    errors_s = np.concatenate([np.delete(true_s, pairs[:, 0]), np.delete(found_s, pairs[:, 1])])
    recording, whole = compared.recording, compared.predicted
    count = max(int(whole.duration_s / options.segment_s + 0.5), 1)
    starts_s = whole.start_s + options.segment_s * np.arange(count)
    true, found, errors = (
        np.bincount(np.searchsorted(starts_s[1:], times_s, side="right"), minlength=count)
        for times_s in (true_s, found_s, errors_s)
    )
    rows = []
    for i, (start_s, end_s) in enumerate(zip(starts_s, [*starts_s[1:], whole.end_s], strict=True)):
        row: dict[str, Any] = {"recording": recording.id, "speaker": recording.speaker}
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


def _row(cell: Cell) -> dict[str, Any]:
    scores, settings, models = cell.scores(), cell.settings, cell.models()
    stats = with_intervals(speaker_sums(scores, _MEANS, ["true_events", "errors"]), _statistics)
    is_single = "epochs" in settings and not member_names(settings)
    on_validation = pd.Series([model.about["validation_score"] for model in models], dtype=float)
    return {
        **cell.head(),
        "features": " + ".join(_features_label(*named) for named in cell.features.items()),
        "layer": settings["layer"] if is_single else None,
        "kept_pct": settings["keep_pct"] if is_single else None,
        "lstm_layers": settings.get("layers") if is_single else None,
        "parameters": models[0].parameters,
        **stats.loc["value"],
        "ccc_low": stats.at["low", "ccc"],
        "ccc_high": stats.at["high", "ccc"],
        "validation_r": on_validation.mean(),
        "segments": len(scores),
    }


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame(map(_row, cells)).astype({"layer": "Int64", "lstm_layers": "Int64"})
