"""What the figures of a spirometry table share."""

from collections.abc import Sequence

import pandas as pd

from breathline.corpora.lung_values import unit
from breathline.tables.cell import Cell

Key = tuple[str, str, str]
"""Training corpus, test corpus and target."""


def by_target(cells: Sequence[Cell]) -> dict[Key, list[tuple[Cell, pd.DataFrame]]]:
    """Each system's scored predictions. They are not read from the CSV, where `01` becomes 1."""
    found: dict[Key, list[tuple[Cell, pd.DataFrame]]] = {}
    for cell in cells:
        for target, rows in cell.scores().dropna(subset="prediction").groupby("target", sort=False):
            found.setdefault((cell.train, cell.test, str(target)), []).append((cell, rows))
    return found


def with_unit(text: str, target: str) -> str:
    return f"{text} ({unit(target)})" if unit(target) else text
