"""The ComParE 2020 measure on each partition: one r over all its recordings, end to end."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from breathline.corpora.references import has_belt
from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.scoring import metrics
from breathline.scoring.intervals import ENDS, estimate, interval_columns, speaker_sums, totals
from breathline.studies.breathing.scores import curves, whole_curve
from breathline.tables.baseline import against, baseline_of
from breathline.tables.cell import Cell

TASKS = ("breathing",)
FIGURES = ()
ROW_KEYS = ("scaled",)

_PARTITIONS = ("devel", "test")
_SUMS = ("n", "x", "y", "xx", "yy", "xy")


@dataclass(frozen=True)
class Options:
    pass


def rescaled(prediction: Array) -> Array:
    """Less its mean, and within -1 and 1."""
    centred = prediction - prediction.mean()
    return np.asarray(centred / (np.abs(centred).max() or 1))


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """For each predicted recording, one row as it is and one `scaled`. Without a belt, `n` is 0."""
    predictions = cell.predictions()
    predicted, tested = curves(predictions), set(predictions.recording)
    rows = []
    for recording in (r for r in cell.recordings() if r.id in tested):
        curve = whole_curve(predicted, recording)
        head = {"recording": recording.id, "speaker": recording.speaker}
        head["partition"] = recording.labels.get("partition", "")
        for scaled, samples in ((False, curve.samples), (True, rescaled(curve.samples))):
            x = y = np.empty(0)
            if (belt := recording.belt) is not None and has_belt(recording):
                aligned = curve.with_samples(samples).at(belt.times, hold=True)
                x, y = metrics.paired(aligned, belt.samples)
            sums = {"n": len(x), "x": x.sum(), "y": y.sum(), "xx": x @ x, "yy": y @ y, "xy": x @ y}
            rows.append(head | {"scaled": scaled} | sums)
    if not any(row["partition"] in _PARTITIONS and row["n"] for row in rows):
        raise InputError(
            f"Corpus {cell.test!r} has no tested belt whose `partition` is devel or test. "
            "Use `layout: compare2020`, or add that column."
        )
    return pd.DataFrame(rows)


def _pooled_r(scores: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    t = totals(speaker_sums(scores, ("n",), _SUMS[1:]), draws)
    spread_x, spread_y = t.n * t.xx - t.x**2, t.n * t.yy - t.y**2
    r = (t.n * t.xy - t.x * t.y) / (spread_x.clip(lower=0) * spread_y) ** 0.5
    return r.mask(spread_x.le(1e-12 * t.n * t.xx) & (spread_y > 0), 0.0)


def _part(scores: pd.DataFrame, partition: str, scaled: bool) -> pd.DataFrame:
    return scores[(scores.partition == partition) & (scores.scaled == scaled) & (scores.n > 0)]


def _row(cell: Cell, baseline: Cell, scaled: bool) -> dict[str, Any]:
    row, scores = cell.head() | {"scaled": scaled}, cell.scores()
    for partition in _PARTITIONS:
        part, name = _part(scores, partition, scaled), f"{partition}_r"
        r = pd.Series(np.nan, ENDS) if part.empty else estimate(part, _pooled_r, name)
        row |= {name: r["value"], **interval_columns(name, r)}
        row[f"{partition}_speakers"] = part.speaker.nunique()
    main = "devel" if row["devel_speakers"] else "test"
    pair = _part(scores, main, scaled), _part(baseline.scores(), main, scaled)
    return row | against(cell, baseline, pair, f"{main}_r", _pooled_r)


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    return pd.DataFrame(
        [_row(cell, baseline_of(cell, cells), scaled) for cell in cells for scaled in (False, True)]
    )
