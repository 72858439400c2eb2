"""Draw one of a table's figures, for the systems and recordings that the config names."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from breathline import paths, plugins
from breathline.errors import InputError
from breathline.job_types import CellsJob
from breathline.report.printing import save_for_print
from breathline.report.selection import add_footnote
from breathline.tables.cell import Cell, job_cells
from breathline.tables.meanings import GROUPED_BY


def write_figure(job: CellsJob) -> None:
    drawing = job["figure"]
    module = plugins.load("figure", drawing["name"])
    table, cells = _read_table(job), job_cells(job)
    if job.get("by") and not getattr(module, "SHOWS_GROUPS", False):
        table = table[table[GROUPED_BY].isna()]
    if named := drawing["systems"]:
        table = table[table.system.isin(named)] if "system" in table else table
        cells = [cell for cell in cells if cell.system in named]
    if drawing["recordings"] and getattr(module, "SHOWS_A_RECORDING", False):
        cells = _of_recordings(cells, drawing["recordings"])

    def draw() -> Figure:
        figure: Figure = module.draw(table.reset_index(drop=True), cells)
        if any(len(c.seeds) > 1 for c in cells) and not getattr(module, "SHOWS_MEANS", False):
            add_footnote(figure, "Drawn from each system's first seed")
        return figure

    save_for_print(draw, paths.figure(job["table"], drawing["name"], drawing["format"]), drawing)


def _read_table(job: CellsJob) -> pd.DataFrame:
    names = dict.fromkeys(("train_corpus", "test_corpus", "system", GROUPED_BY), str)
    path = paths.table(job["table"])
    return pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""])


def _of_recordings(cells: Sequence[Cell], names: Sequence[str]) -> list[Cell]:
    """A cell for each of these recordings and each system that was scored on it."""
    scored = [set(cell.scores().recording) for cell in cells]
    example = min(set().union(*scored), default="")
    for name in names:
        if not any(name in own for own in scored):
            raise InputError(
                f"Config, tables.{cells[0].job['table']}.figure_recordings: {name!r} is not among "
                f"the recordings that were scored, such as {example!r}."
            )
    return [
        replace(cell, only=frozenset([name]))
        for name in names
        for cell, own in zip(cells, scored, strict=True)
        if name in own
    ]
