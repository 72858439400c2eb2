"""How fast a corpus's speakers breathe, by their belts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from breathline.corpora.references import has_belt
from breathline.dsp.breaths import breath_events
from breathline.errors import InputError
from breathline.options import Literal
from breathline.tables.cell import Cell

TASKS = ()
FIGURES = ("speech_and_belt", "rate_spread")


@dataclass(frozen=True)
class Options:
    detector: Literal["adaptive", "ampd"] = "adaptive"
    """What finds the breaths in a belt."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each recording with a belt. The belt's gaps do not count as time."""
    rows = []
    for recording in cell.recordings():
        if (belt := recording.belt) is not None and has_belt(recording):
            minutes = np.count_nonzero(~np.isnan(belt.samples)) / belt.rate / 60
            rate = len(breath_events(belt, options.detector)) / minutes
            rows.append((recording.id, recording.speaker, minutes, rate))
    if not rows:
        raise InputError(f"Corpus {cell.test!r} has no usable `belt`. Add some, and see qc.csv.")
    return pd.DataFrame(rows, columns=["recording", "speaker", "minutes", "rate"])


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    """A row for each speaker, and one without a speaker for the whole corpus."""
    rows = [
        cell.head()
        | {"speaker": speaker, "rate": own.rate.mean(), "rate_sd": own.rate.std()}
        | {"rate_min": own.rate.min(), "rate_max": own.rate.max()}
        | {"recordings": len(own), "minutes": own.minutes.sum(), "detector": options.detector}
        for cell in cells
        for speaker, own in [*cell.scores().groupby("speaker"), ("", cell.scores())]
    ]
    return pd.DataFrame(rows)
