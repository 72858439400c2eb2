"""Precision against recall of cough detectors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from sklearn.metrics import precision_recall_curve

from breathline.dsp.signal import Array
from breathline.studies.cough.figures._curves import draw_curves
from breathline.tables.cell import Cell


def _steps(is_cough: Array, scores: Array) -> tuple[Array, Array]:
    """Steps, since precision does not run straight between two thresholds."""
    precision, recall, _ = precision_recall_curve(is_cough, scores)
    return np.repeat(recall, 2)[1:-1], np.repeat(precision[:-1], 2)


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    labels = ("recall (share of coughs flagged)", "precision (share of flags that are coughs)")
    return draw_curves(table, cells, _steps, "average_precision", labels)
