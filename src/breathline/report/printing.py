"""Save a figure at the size that it will have in print."""

import logging
import math
import warnings
from collections.abc import Callable, Iterator
from itertools import combinations
from pathlib import Path

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text

from breathline.job_types import Drawing
from breathline.report.style import STYLE, printed_at, save

log = logging.getLogger(__name__)

_CM, _PAGE_CM = 2.54, 23
_ATTEMPTS = [(9, 1.0), (8, 1.0), (8, 0.7), (7, 1.0), (7, 0.7), (6, 0.7), (6, 1.0)]
"""The type in points, and the share of the width by which the panels of a row are counted."""


def save_for_print(draw: Callable[[], Figure], path: Path | str, drawing: Drawing) -> None:
    """Panels are laid out afresh for the size. The type shrinks only if the text does not fit."""
    width, height = ((cm or 0) / _CM for cm in (drawing["width_cm"], drawing["height_cm"]))
    for attempt in _ATTEMPTS:
        font_pt, share = attempt
        with mpl.rc_context(STYLE | {"font.size": font_pt}), printed_at(share * width or math.inf):
            figure = draw()
            fits = not (width or height) or _fits(_resized(figure, width, height, font_pt))
            if fits or attempt == _ATTEMPTS[-1]:
                with warnings.catch_warnings():  # it is said below, with what to do
                    warnings.filterwarnings("ignore", "constrained_layout not applied")
                    save(figure, path, drawing["dpi"])
                break
    if not fits:
        log.warning(
            "its text does not fit, even at %d pt. Raise `figure_width_cm` or `figure_height_cm`, "
            "or name fewer `figure_systems`",
            font_pt,
        )


def _resized(figure: Figure, width: float, height: float, font_pt: float) -> Figure:
    own_width, own_height = figure.get_size_inches()
    width = width or own_width
    # Text does not shrink with a panel, so a narrower panel loses less of its height.
    scale = max((width / own_width) ** 0.5, font_pt / STYLE["font.size"])
    figure.set_size_inches(width, height or min(own_height * scale, _PAGE_CM / _CM))
    for legend in list(figure.legends):
        _fold(legend, figure)
    return figure


def _fold(legend: Legend, figure: Figure) -> None:
    """A legend above the panels gets fewer columns, until it is no wider than the figure."""
    labels = [text.get_text() for text in legend.get_texts()]
    handles, title = (
        list(filter(None, legend.legend_handles)),
        legend.get_title().get_text() or None,
    )
    for columns in range(len(labels) - 1, 0, -1):
        if legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()
        legend = figure.legend(
            handles, labels, loc="outside upper center", ncols=columns, title=title
        )


def _fits(figure: Figure) -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.draw_without_rendering()
    if any("collapsed" in str(warning.message) for warning in caught):
        return False
    boxes, page = [one.get_window_extent() for one in _headings(figure)], figure.bbox.padded(1)
    is_inside = all(page.contains(b.x0, b.y0) and page.contains(b.x1, b.y1) for b in boxes)
    return is_inside and not any(a.padded(-1).overlaps(b) for a, b in combinations(boxes, 2))


def _headings(figure: Figure) -> Iterator[Artist]:
    """Titles, axis labels and legends."""
    texts: list[Text] = list(figure.texts)
    for ax in figure.axes:
        texts += [ax.title, ax.xaxis.label, ax.yaxis.label]
    yield from (text for text in texts if text.get_text() and text.get_visible())
    yield from figure.findobj(Legend)
