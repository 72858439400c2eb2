"""Predicted lung function against the manifest's values."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from breathline.corpora import lung_values
from breathline.corpora.prepared import Recording


def target_problems(recordings: Sequence[Recording], targets: Iterable[str]) -> list[str]:
    """Targets that are not numbers and, if one is a lung value, every impossible lung value."""
    lungs = {*lung_values.VOLUMES, *lung_values.RATIOS}
    problems = []
    if lungs.intersection(targets):
        problems += lung_values.problems((r.origin, r.labels) for r in recordings)
    for target in sorted(set(targets) - lungs):
        for recording in recordings:
            try:
                lung_values.value(recording.labels, target)
            except ValueError as error:
                problems.append(
                    f"{recording.origin}: the target {target}: {error}. "
                    "Give a plain number, or leave the cell empty."
                )
    return problems


def with_truth(predictions: pd.DataFrame, recordings: Sequence[Recording]) -> pd.DataFrame:
    """The rows whose value was measured, with their `speaker` and that value as `true`."""
    by_id = {recording.id: recording for recording in recordings}
    own = [by_id[name] for name in predictions.recording]
    true = [lung_values.value(r.labels, t) for r, t in zip(own, predictions.target, strict=True)]
    rows = predictions.assign(speaker=[r.speaker for r in own], true=np.array(true, dtype=float))
    return rows.dropna(subset="true")


def speaker_errors(rows: pd.DataFrame, column: str = "prediction") -> pd.Series:
    """Each speaker's mean absolute error."""
    return (rows[column] - rows.true).abs().groupby(rows.speaker).mean()


def wilcoxon_p(first: pd.Series, second: pd.Series) -> float:
    """Two-sided signed-rank test over the speakers that both have. NaN if none differs."""
    from scipy.stats import wilcoxon

    differences = (first - second).dropna().round(12)
    return float(wilcoxon(differences).pvalue) if differences.any() else np.nan
