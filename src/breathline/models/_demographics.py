"""A manifest's columns about the person, as numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from breathline.corpora import lung_values
from breathline.corpora.demographics import RANGES, category, number
from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Array
from breathline.features.takes import Take

Coding = dict[str, list[str] | None]
"""For each column its categories, or None if it holds numbers."""


def fit_coding(takes: Sequence[Take], columns: Sequence[str], target: str) -> Coding:
    """Of `columns`, those that the takes have. The target is never its own predictor."""
    coding: Coding = {}
    for column in dict.fromkeys(name.lower() for name in columns):
        cells = sorted({category(take.recording, column) for take in takes} - {""})
        if cells and column != target:
            numeric = column in RANGES or (column != "sex" and any(map(_is_number, cells)))
            coding[column] = None if numeric else cells
    return coding


def coded(coding: Coding, takes: Sequence[Take]) -> Array:
    """(takes, values): a number as it is, a category as indicators, and NaN for the unknown."""
    return np.array([list(_row(coding, take.recording)) for take in takes], dtype=float)


def _row(coding: Coding, recording: Recording) -> Iterator[float]:
    for column, categories in coding.items():
        if categories is None:
            yield number(recording, column)
        else:
            text = category(recording, column)
            yield from (float(text == c) if text in categories else np.nan for c in categories)


def _is_number(text: str) -> bool:
    try:
        lung_values.value({"": text}, "")
    except ValueError:
        return False
    return True
