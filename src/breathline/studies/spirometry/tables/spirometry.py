"""Error, significance and interval coverage for each system, target and vowel."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from breathline.corpora.lung_values import unit
from breathline.corpora.manifest import refuse
from breathline.corpora.splits import is_unlabelled
from breathline.errors import InputError
from breathline.scoring.intervals import estimate, totals
from breathline.scoring.metrics import pearson
from breathline.studies.spirometry.scores import (
    speaker_errors,
    target_problems,
    wilcoxon_p,
    with_truth,
)
from breathline.tables import baseline
from breathline.tables.cell import Cell
from breathline.tables.common_columns import Row

log = logging.getLogger(__name__)

TASKS = ("spirometry",)
FIGURES = ("system_errors", "lung_agreement", "filter_spectra")
ROW_KEYS = ("target", "vowel")

_COLUMNS = (
    *("train_corpus", "test_corpus", "system", "data", "target", "vowel", "unit"),
    *("mae", "mae_sd", "mae_low", "mae_high", "p_vs_median", "p_vs_reference", "reference"),
    *("speaker_mae", "validation_mae", "bias", "agreement_low", "agreement_high", "r"),
    *("interval_pct", "coverage_pct", "interval_width"),
    *("filter_size", "boundaries", "recordings", "speakers", "note", "left_out"),
    *baseline.COLUMNS,
)


@dataclass(frozen=True)
class Options:
    reference: str = "cdnn"
    """The system that `p_vs_reference` tests the others against, if the table has it."""
    by_filter_size: bool = False
    """A row for each filter size of a sweep, in place of one for the sizes that were chosen."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """The predictions for recordings with a measured value, beside that value."""
    predictions, recordings = cell.predictions(), cell.recordings()
    targets = list(predictions.target.unique())
    refuse(target_problems(recordings, targets))
    scores = with_truth(predictions, recordings)
    if scores.empty:
        raise InputError(
            f"No test recording of corpus {cell.test!r} has a value for {', '.join(targets)}, so "
            "nothing can be scored. Add the column; the estimates are in results/predictions/."
        )
    return scores


def _mae(rows: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    """The mean of the folds' MAEs, as in the paper."""
    errors = (rows.prediction - rows.true).abs().groupby([rows.speaker, rows.fold])
    total = totals(errors.agg(["sum", "count"]).unstack().fillna(0), draws)
    return (total["sum"] / total["count"]).mean(axis=1)


def summary(rows: pd.DataFrame) -> dict[str, Any]:
    """Of one system's predictions for one target and vowel."""
    error = rows.prediction - rows.true
    bounded = rows.dropna(subset="prediction_low")
    covered = bounded.true.between(bounded.prediction_low, bounded.prediction_high)
    sizes = rows.get("filter_size", pd.Series()).mode()
    return {
        **dict(zip(("mae", "mae_low", "mae_high"), estimate(rows, _mae, "mae"), strict=True)),
        "mae_sd": error.abs().groupby(rows.fold).mean().std(),
        "p_vs_median": wilcoxon_p(speaker_errors(rows), speaker_errors(rows, "training_median")),
        "speaker_mae": error.groupby([rows.speaker, rows.fold]).median().abs().mean(),
        "validation_mae": rows.groupby("fold").validation_mae.first().mean(),
        "bias": error.mean(),
        "agreement_low": error.mean() - 1.96 * error.std(),
        "agreement_high": error.mean() + 1.96 * error.std(),
        "r": pearson(rows.prediction.to_numpy(), rows.true.to_numpy()),
        "coverage_pct": 100 * covered.mean(),
        "interval_width": (bounded.prediction_high - bounded.prediction_low).mean(),
        "filter_size": sizes.min(),
        "boundaries": "+".join(sorted(set(rows.boundaries))),
        "recordings": rows.recording.nunique(),
        "speakers": rows.speaker.nunique(),
    }


def _each_filter_size(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The rows as each size predicted them. Only the chosen size has an interval."""
    stem = "prediction_size_"
    sizes = sorted(int(name.removeprefix(stem)) for name in rows if name.startswith(stem))
    for size in sizes:
        yield rows.assign(
            prediction=rows[f"{stem}{size}"],
            validation_mae=rows[f"validation_mae_size_{size}"],
            filter_size=size,
            prediction_low=np.nan,
        ).dropna(subset="prediction")
    if not sizes:
        yield rows


def row_recordings(cell: Cell, row: Row) -> pd.Series:
    rows = cell.scores().dropna(subset="prediction")
    return rows.recording[(rows.target == row["target"]) & (rows.vowel == row["vowel"])]


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    blocks: dict[tuple[str, ...], list[tuple[Cell, pd.DataFrame]]] = {}
    scored = [(cell, cell.scores()) for cell in cells]
    for cell, scores in scored:
        for (target, vowel), rows in scores.groupby(["target", "vowel"], sort=False):
            blocks.setdefault((cell.train, cell.test, target, vowel), []).append((cell, rows))
    table = []
    notes: dict[str, None] = {}
    for (_, test, target, vowel), block in blocks.items():
        left_out = [_left_out(cell, rows) for cell, rows in block if rows.prediction.isna().any()]
        notes |= {f"{target} of {test}: {note}": None for note in left_out}
        shared = {
            "target": target,
            "vowel": vowel,
            "unit": unit(target),
            "note": " ".join(left_out),
        }
        # A system that pools the vowels has the same recordings in another block.
        rivals = [(c, s[s.target == target].dropna(subset="prediction")) for c, s in scored]
        table += [row | shared for row in _block_rows(block, rivals, options)]
    for note in notes:
        log.warning("%s", note)
    if not table:
        raise InputError(f"No system of the table has a prediction. {' '.join(notes)}")
    return pd.DataFrame(table).reindex(columns=_COLUMNS).astype({"filter_size": "Int64"})


def _left_out(cell: Cell, rows: pd.DataFrame) -> str:
    missing = rows[rows.prediction.isna()]
    extent = "" if len(missing) == len(rows) else f" for {missing.recording.nunique()} recording(s)"
    return f"{cell.system} is left out{extent}: {'; '.join(missing.note.unique())}."


def _unscored(cell: Cell, rows: pd.DataFrame) -> int:
    """The tested recordings of this target and vowel that lack a value or a prediction."""
    tested, (target, vowel) = cell.predictions(), rows[["target", "vowel"]].iloc[0]
    names = set(tested.recording[(tested.target == target) & (tested.vowel == vowel)])
    return len(names - set(rows.recording) - {r.id for r in cell.recordings() if is_unlabelled(r)})


def _block_rows(
    block: Sequence[tuple[Cell, pd.DataFrame]],
    rivals: Sequence[tuple[Cell, pd.DataFrame]],
    options: Options,
) -> Iterator[dict[str, Any]]:
    """The rows of the systems that share corpora, target and vowel. `rivals` share the target."""
    predicted = [(cell, rows.dropna(subset="prediction")) for cell, rows in block]
    reference = next((rows for cell, rows in predicted if cell.system == options.reference), None)
    for cell, chosen in predicted:
        for rows in _each_filter_size(chosen) if options.by_filter_size else [chosen]:
            if rows.empty:
                continue
            base = baseline.baseline_of(cell, [rival for rival, own in rivals if len(own)])
            base_rows = next(own for rival, own in rivals if rival is base)
            row = cell.head() | summary(rows) | {"left_out": _unscored(cell, rows)}
            row |= cell.described(lambda choice: {"interval_pct": choice.settings["interval_pct"]})
            row |= baseline.against(cell, base, (rows, base_rows), "mae", _mae)
            if reference is not None:
                both = [
                    own[own.recording.isin(other.recording)]
                    for own, other in ((rows, reference), (reference, rows))
                ]
                p = wilcoxon_p(*map(speaker_errors, both))
                row |= {"p_vs_reference": p, "reference": options.reference}
            yield row
