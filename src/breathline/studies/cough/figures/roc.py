"""Receiver operating characteristics of cough detectors."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from sklearn.metrics import roc_curve

from breathline.studies.cough.figures._curves import draw_curves
from breathline.tables.cell import Cell


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    labels = ("share of other sounds flagged", "share of coughs flagged")
    return draw_curves(table, cells, lambda *scored: roc_curve(*scored)[:2], "auc", labels)
