"""How well the `breaths` recipe finds the breaths that a corpus has labels for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from breathline.corpora.marks import unreviewed_spans
from breathline.corpora.references import labels_kind
from breathline.dsp.breath_sounds import Rule
from breathline.dsp.signal import Array
from breathline.dsp.spans import inside
from breathline.errors import InputError
from breathline.options import pick
from breathline.scoring.events import match_spans
from breathline.scoring.intervals import interval_columns, with_intervals
from breathline.studies.breath_id.recipes import breaths
from breathline.tables.cell import Cell

TASKS = ()
FIGURES = ()

_COUNTS = ["breaths", "candidates", "matched", "edge_error_s"]


@dataclass(frozen=True)
class Options:
    rules: dict[str, dict[str, float]] | None = None
    """A row for each name, with these keys of the recipe: `{audible: {rise_db: 4}}`. Null scores
    the recipe's defaults."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each rule and labelled recording."""
    rows = []
    for name, keys in (options.rules or {"default": {}}).items():
        recipe = _recipe(name, keys)
        for recording in cell.recordings():
            if recording.events is not None and labels_kind(recording, "breath"):
                true = breaths.labelled_breaths(recording.events)
                found = breaths.search(breaths.filtered(recording, recipe), recipe)
                found = found[~inside(unreviewed_spans(recording, "breath"), found.mean(axis=1))]
                errors_s = edge_errors_s(true, found)
                counts = len(true), len(found), len(errors_s), sum(errors_s)
                rows.append((name, recording.id, recording.speaker, *counts))
    if not rows:
        raise InputError(
            f"Corpus {cell.test!r} has no `events` that label breaths. Add that column, or name "
            "`breath` in `labelled_events`."
        )
    return pd.DataFrame(rows, columns=["rule", "recording", "speaker", *_COUNTS])


def _recipe(name: str, keys: Mapping[str, float]) -> breaths.Options:
    known = ["channel", "highpass_hz", *(field.name for field in fields(Rule))]
    for key, value in keys.items():
        if key not in known:
            raise InputError(f"Config, rules.{name}: {key!r} is unknown. Use {', '.join(known)}.")
        if value < 0 and not key.startswith("pause_"):
            raise InputError(f"Config, rules.{name}.{key}: it cannot be negative. Correct it.")
    return pick(breaths.Options, {**keys, "channel": int(keys.get("channel", 0))})


def edge_errors_s(true: Array, found: Array) -> list[float]:
    """The mean error of both edges, for each pair of spans that overlap. None is used twice."""
    true, found = (spans[np.argsort(spans[:, 1])] for spans in (true, found))
    return [float(np.abs(true[i] - found[j]).mean()) for i, j in match_spans(true, found)]


def _shares(totals: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "sensitivity": totals.matched / totals.breaths,
            "precision": totals.matched / totals.candidates,
            "edge_error_s": totals.edge_error_s / totals.matched,
        }
    )


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    rows = []
    for cell in cells:
        for rule, scores in cell.scores().groupby("rule", sort=False):
            events = {"sensitivity": scores.breaths.sum(), "precision": scores.candidates.sum()}
            shares = with_intervals(scores.groupby("speaker")[_COUNTS].sum(), _shares, events)
            row = cell.head() | {"rule": rule} | scores[_COUNTS[:3]].sum().to_dict()
            row |= shares.loc["value"].to_dict()
            for name in ("sensitivity", "precision"):
                row |= interval_columns(name, shares[name])
            rows.append(row | {"left_out": len(cell.recordings()) - len(scores)})
    return pd.DataFrame(rows)
