"""A manifest's columns about the person, as numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from breathline.corpora import lung_values
from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Array
from breathline.errors import InputError
from breathline.features.takes import Take

Coding = dict[str, list[str] | None]
"""For each column its categories, or None if it holds numbers."""

_SEXES = {"male": "m", "man": "m", "female": "f", "woman": "f"}
_RANGES = {"age": (0, 120), "height": (50, 250)}


def fit_coding(takes: Sequence[Take], columns: Sequence[str], target: str) -> Coding:
    """Of `columns`, those that the takes have. The target is never its own predictor."""
    coding: Coding = {}
    for column in dict.fromkeys(name.lower() for name in columns):
        cells = sorted({_text(take.recording, column) for take in takes} - {""})
        if cells and column != target:
            numeric = column in _RANGES or (column != "sex" and any(map(_is_number, cells)))
            coding[column] = None if numeric else cells
    return coding


def coded(coding: Coding, takes: Sequence[Take]) -> Array:
    """(takes, values): a number as it is, a category as indicators, and NaN for the unknown."""
    return np.array([list(_row(coding, take.recording)) for take in takes], dtype=float)


def _row(coding: Coding, recording: Recording) -> Iterator[float]:
    for column, categories in coding.items():
        if categories is None:
            yield _number(recording, column)
        else:
            text = _text(recording, column)
            yield from (float(text == c) if text in categories else np.nan for c in categories)


def _text(recording: Recording, column: str) -> str:
    text = recording.labels.get(column, "").casefold()
    return "" if lung_values.is_missing(text) else _SEXES.get(text, text)


def _is_number(text: str) -> bool:
    try:
        lung_values.value({"": text}, "")
    except ValueError:
        return False
    return True


def _number(recording: Recording, column: str) -> float:
    fix = "Correct it, empty the cell, or take the column out of the system's `demographics`."
    try:
        number = lung_values.value(recording.labels, column)
    except ValueError as error:
        raise InputError(f"{recording.origin}: {column}: {error}. {fix}") from None
    if column == "height" and number < 2.5:
        number *= 100
    low, high = _RANGES.get(column, (-np.inf, np.inf))
    if number < low or number > high:
        units = "years" if column == "age" else "centimetres or metres"
        raise InputError(
            f"{recording.origin}: {column} is {recording.labels[column]}, "
            f"which cannot be {units}. {fix}"
        )
    return number
