"""What all figures share."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from breathline.io.atomic import atomic

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999999")
"""Okabe and Ito's palette, which survives colour blindness."""

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a `$` in a user's id is just a dollar sign
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.formatter.use_mathtext": False,
    "font.size": 9,
    "legend.frameon": False,
}


def panels(count: int, columns: int, size: tuple[float, float]) -> tuple[Figure, Sequence[Axes]]:
    """A figure with `count` axes in rows of `columns`, each `size` inches large."""
    columns = max(min(columns, count), 1)
    rows = max(math.ceil(count / columns), 1)
    figure = Figure((size[0] * columns, size[1] * rows + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def notice(text: str) -> Figure:
    """Stands in for a figure that this table has nothing to draw for."""
    figure = Figure((6, 1))
    figure.text(0.5, 0.5, text, ha="center", va="center")
    return figure


def save(figure: Figure, path: Path | str) -> None:
    with atomic(path) as partial:
        figure.savefig(partial, dpi=110)
