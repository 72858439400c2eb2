"""What a manifest's row says about the person: sex, age, height and the like."""

import numpy as np

from breathline.corpora import lung_values
from breathline.corpora.prepared import Recording
from breathline.errors import InputError

RANGES = {"age": (0, 120), "height": (50, 250)}
_SEXES = {"male": "m", "man": "m", "female": "f", "woman": "f"}


def category(recording: Recording, column: str) -> str:
    text = recording.labels.get(column, "").casefold()
    return "" if lung_values.is_missing(text) else _SEXES.get(text, text)


def number(recording: Recording, column: str) -> float:
    fix = "Correct it, empty the cell, or take the column out of the system's `demographics`."
    try:
        value = lung_values.value(recording.labels, column)
    except ValueError as error:
        raise InputError(f"{recording.origin}: {column}: {error}. {fix}") from None
    if column == "height" and value < 2.5:
        value *= 100
    low, high = RANGES.get(column, (-np.inf, np.inf))
    if value < low or value > high:
        units = "years" if column == "age" else "centimetres or metres"
        raise InputError(
            f"{recording.origin}: {column} is {recording.labels[column]}, "
            f"which cannot be {units}. {fix}"
        )
    return value
