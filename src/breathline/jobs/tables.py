"""Score a cell and write a table, whatever its kind."""

import logging
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

import pandas as pd

from breathline import paths, plugins
from breathline.corpora.columns import names_beside
from breathline.errors import InputError
from breathline.io.csv_out import write_csv
from breathline.io.locks import locked
from breathline.io.stored import write_json, write_parquet
from breathline.job_types import CellsJob
from breathline.options import pick
from breathline.tables.cell import Cell, job_cells
from breathline.tables.common_columns import Audit, with_interval_notes, with_settings
from breathline.tables.groups import groups_of
from breathline.tables.meanings import ALL, GROUPED_BY
from breathline.tables.seeds import over_repeats

log = logging.getLogger(__name__)

_ADDED_LATER = ("chosen", "interval_note", "code", "mixed_code")


def write_scores(job: CellsJob) -> None:
    kind = plugins.load("kind", job["settings"]["kind"])
    for cell in job_cells(job):
        scores = kind.score(cell, pick(kind.Options, job["settings"]))
        write_parquet(paths.scores(job["table"], cell.train, cell.system, cell.test), scores)


def write_table(job: CellsJob) -> None:
    kind = plugins.load("kind", job["settings"]["kind"])
    cells = job_cells(job)
    audit = Audit(cells, getattr(kind, "row_recordings", None))
    table = _with_groups(_rows(kind, cells, audit), kind, cells, audit)
    audit.warn()
    if not getattr(kind, "FIXED_COLUMNS", False):
        table = with_interval_notes(with_settings(table, cells))
    if "interval_note" in table and (bare := table.interval_note[table.interval_note != ""]).size:
        log.warning("%d of %d rows have %s", len(bare), len(table), bare.iloc[0])
    if job["systems"] and {"train_corpus", "system"} <= set(table):
        table = table.merge(_code_versions(cells, job), how="left", on=["train_corpus", "system"])
    _record_seeds(cells)
    write_csv(paths.table(job["table"]), table)


def _rows(kind: ModuleType, cells: Sequence[Cell], audit: Audit) -> pd.DataFrame:
    options = pick(kind.Options, cells[0].job["settings"])
    is_fixed, columns = getattr(kind, "FIXED_COLUMNS", False), {}

    def summarise(of_one_run: Sequence[Cell]) -> pd.DataFrame:
        table = kind.summarise(of_one_run, options)
        columns.update(dict.fromkeys(table))
        return table if is_fixed else audit.with_counts(table, of_one_run)

    table = over_repeats(cells, summarise, getattr(kind, "ROW_KEYS", None))
    return table[list(columns)] if is_fixed else table


def _with_groups(
    table: pd.DataFrame, kind: ModuleType, cells: Sequence[Cell], audit: Audit
) -> pd.DataFrame:
    """Within each pair of corpora, the rows for all come first."""
    if not cells[0].job.get("by"):
        return table
    parts, labels = [table], [{GROUPED_BY: ""}] * len(table)
    for group in groups_of(cells):
        try:
            if not (scored := [cell for cell in group.cells if len(cell.scores())]):
                raise InputError("None of its recordings has a score.")
            parts.append(_rows(kind, scored, audit))
        except InputError as error:
            log.warning("the group with %s has no row: %s", group, error)
            continue
        labels += [{GROUPED_BY: group.by, **group.values}] * len(parts[-1])
    table, groups = pd.concat(parts, ignore_index=True), pd.DataFrame(labels).fillna(ALL)
    groups = groups.rename(columns=names_beside([*table, *_ADDED_LATER], list(groups)))
    head = [name for name in ("train_corpus", "test_corpus", "system", "data") if name in table]
    table = pd.concat([table[head], groups, table.drop(columns=head)], axis=1)
    if corpora := [name for name in head if name.endswith("_corpus")]:
        table = table.iloc[table.groupby(corpora, sort=False).ngroup().argsort(kind="stable")]
    return table.reset_index(drop=True)


def write_breaths(job: CellsJob) -> None:
    kind = plugins.load("kind", job["settings"]["kind"])
    breaths = kind.list_breaths(job_cells(job), pick(kind.Options, job["settings"]))
    write_csv(paths.breaths(job["table"]), breaths, digits=8)


def _code_versions(cells: list[Cell], job: CellsJob) -> pd.DataFrame:
    """Which code trained each system, and whether any fold is older than the present code."""
    rows = []
    for (train, system), cell in {(cell.train, cell.system): cell for cell in cells}.items():
        codes = sorted({about["code"] for one in cell.each_seed() for about in one.about})
        is_mixed = codes != [job["system_code"][system]]
        if is_mixed:
            log.warning("%s on %s has folds that older code trained", system, train)
        rows.append((train, system, " ".join(codes), is_mixed))
    return pd.DataFrame(rows, columns=["train_corpus", "system", "code", "mixed_code"])


def _record_seeds(cells: Sequence[Cell]) -> None:
    """`load_predictions` knows no config, and a seed's files outlive a lower `repeats`."""
    for cell in {(cell.train, cell.system): cell for cell in cells}.values():
        path = Path(paths.seeds(cell.train, cell.system))
        if len(cell.seeds) == 1:
            path.unlink(missing_ok=True)
            continue
        seeds = {str(cell.job["systems"][name]["seed"]): name for name in cell.seeds}
        with locked(path.with_suffix(".lock")):  # two tables may hold the system
            write_json(path, {"seeds": seeds})
