"""What all figures share."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from breathline.io.atomic import atomic

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999999")
"""Okabe and Ito's palette, which survives colour blindness."""

MARKERS = "osD^vP*"

_NARROWEST = 0.45  # of its own width, to which a panel may be squeezed

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a `$` in a user's id is just a dollar sign
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.formatter.use_mathtext": False,
    "font.size": 9,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.fonttype": "none",  # text stays text, and can be edited
    "svg.hashsalt": "breathline",  # the same figure gives the same file
}

_printed_width: ContextVar[float] = ContextVar("printed_width", default=math.inf)


@contextmanager
def printed_at(width: float) -> Iterator[None]:
    """Figures that are drawn within the block will be so many inches wide."""
    token = _printed_width.set(width)
    try:
        yield
    finally:
        _printed_width.reset(token)


def columns_that_fit(columns: int, width: float) -> int:
    """How many panels of about this width, in inches, may stand side by side in print."""
    return max(int(min(columns, _printed_width.get() / (_NARROWEST * width))), 1)


def panels(count: int, columns: int, size: tuple[float, float]) -> tuple[Figure, Sequence[Axes]]:
    """A figure with `count` axes in rows of `columns`, each `size` inches large."""
    columns = columns_that_fit(min(columns, count), size[0])
    rows = max(math.ceil(count / columns), 1)
    figure = Figure((size[0] * columns, size[1] * rows + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def notice(text: str) -> Figure:
    """Stands in for a figure that this table has nothing to draw for."""
    figure = Figure((6, 1))
    figure.text(0.5, 0.5, text, ha="center", va="center", wrap=True)
    return figure


def save(figure: Figure, path: Path | str, dpi: int = 110) -> None:
    """In the format that its name ends with. No date goes in, so a file can be compared."""
    undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    with atomic(path) as partial:
        figure.savefig(partial, dpi=dpi, metadata=undated.get(partial.suffix))
