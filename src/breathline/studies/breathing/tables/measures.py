"""Each recording's measures by each system, beside the belt's or the labels', and every breath."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from breathline.corpora.columns import describing, names_beside
from breathline.measures import breaths
from breathline.measures.summary import FURTHER
from breathline.scoring.intervals import interval_columns, speaker_sums, with_intervals
from breathline.studies.breathing.measuring import (
    BREATH,
    OF_COUGHS,
    OF_SPEECH,
    RECORDING,
    REFERENCE_BREATH,
    Options,
    measure_cell,
    of_reference,
)
from breathline.tables.cell import Cell
from breathline.tables.common_columns import Row

TASKS = ("breathing", "cough")
ROW_KEYS = ("recording",)
READS_TRACKS = LISTS_BREATHS = True

_FIRST = ("breaths_per_min", "breaths", "breath_group_s")
_IN_UNIT = ("amplitude", "_slope", "_level")
_OF_BELTS = (*_IN_UNIT, "hold_", "rib_cage", "phase_angle")
_UNIT = of_reference("amplitude_unit")
_TEXTS = ["recording", "speaker", "fold", "warnings", "reference", _UNIT]
_FIGURES = [
    name
    for name in (*_FIRST, *FURTHER)
    if name not in (*OF_COUGHS, *OF_SPEECH, "speech_breaths_per_min", "quiet_breaths_per_min")
]
_OF_SOUND = [name for name in _FIGURES if not any(part in name for part in _OF_BELTS)]
_ADDED_LATER = ("left_out", "seen_speakers", "shared_audio", "chosen", "code", "mixed_code")

score = measure_cell


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    own, theirs = [], []
    if any(cell.settings["task"] == "breathing" for cell in cells):
        own += [*_OF_SOUND, "heard_share", *OF_SPEECH, "warnings"]
        theirs += _FIGURES
    if any(cell.settings["task"] == "cough" for cell in cells):
        own, theirs = [*own, *OF_COUGHS], [*theirs, *OF_COUGHS]
    columns = ["recording", "speaker", "fold", *own, "reference", *map(of_reference, theirs)]
    if cells[0].job.get("by"):
        return pd.DataFrame(
            [_means(cell, _rows(cell.scores(), RECORDING, columns)) for cell in cells]
        )
    return pd.concat([_described(cell, _rows(cell.scores(), RECORDING, columns)) for cell in cells])


def _means(cell: Cell, rows: pd.DataFrame) -> dict[str, Any]:
    """Of each measure over the speakers, of whom each counts once."""
    figures = rows.drop(columns=_TEXTS, errors="ignore").astype(float)
    units = set(rows.reindex(columns=[_UNIT])[_UNIT].dropna())
    if len(units) > 1 or "belt" in units:  # such readings do not compare between people
        figures[[name for name in figures if any(part in name for part in _IN_UNIT)]] = float("nan")
    people = figures.groupby(rows.speaker).mean()
    names = list(map(str, people))
    stats = with_intervals(
        speaker_sums(people.reset_index(), names, ()),
        lambda total: pd.DataFrame({name: total[name] / total[f"{name}_count"] for name in names}),
    )
    row = cell.head() | {"recordings": len(rows), "speakers": len(people)}
    for name in names:
        row |= {name: stats[name]["value"], **interval_columns(name, stats[name])}
    return row | {_UNIT: "+".join(sorted(units))}


def list_breaths(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    """Each system's and then, once for each corpus, all of the reference's."""
    columns = ["recording", "speaker", *breaths.COLUMNS, of_reference("peak_s")]
    tables, references = [], []
    has_repeats = any(len(cell.seeds) > 1 for cell in cells)
    for cell in (one for whole in cells for one in whole.each_seed()):
        scores = cell.scores()
        own = _rows(scores, BREATH, columns)
        tables.append(
            _described(cell, own.assign(seed=cell.settings["seed"]) if has_repeats else own)
        )
        rows = _rows(scores, REFERENCE_BREATH, [*columns, "reference"])
        source = rows.pop("reference")
        rows[of_reference("peak_s")] = rows.peak_s
        references.append(_described(cell, rows).assign(train_corpus="", system=source))
    once = pd.concat(references).drop_duplicates(["test_corpus", "recording", "peak_s"])
    return pd.concat([table for table in (*tables, once) if len(table)] or tables)


def row_recordings(cell: Cell, row: Row) -> list[str]:
    return [row["recording"]] if "recording" in row else [r.id for r in cell.recordings()]


def _rows(scores: pd.DataFrame, level: str, columns: list[str]) -> pd.DataFrame:
    return scores[scores.level == level].reindex(columns=columns).reset_index(drop=True)


def _described(cell: Cell, rows: pd.DataFrame) -> pd.DataFrame:
    """With the head of the cell in front, and the manifest's columns behind."""
    recordings = cell.recordings()
    names = pd.Index([recording.id for recording in recordings])
    cells = describing([recording.labels for recording in recordings], ["data"])
    others = pd.DataFrame(cells, names).loc[rows.recording].reset_index(drop=True)
    data = pd.Series([recording.data for recording in recordings], names)
    head = pd.DataFrame(cell.head() | {"data": data[rows.recording].to_numpy()}, rows.index)
    renamed = names_beside([*head, *rows, *_ADDED_LATER], list(others.columns))
    return pd.concat([head, rows, others.rename(columns=renamed)], axis=1)
