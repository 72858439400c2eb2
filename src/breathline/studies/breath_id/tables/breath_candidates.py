"""What the `breaths` recipe would cut from whole recordings. It needs no labels."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import pandas as pd

from breathline.options import NonNegative, Positive, Whole
from breathline.studies.breath_id.recipes import breaths
from breathline.tables.cell import Cell

TASKS = ()
FIGURES = ("breath_cutting",)


@dataclass(frozen=True)
class Options:
    channel: Whole = 0
    """The channel that is searched, and that the others are aligned to."""
    highpass_hz: NonNegative = 70
    """As in the recipe."""
    rise_db: Positive | None = None
    """As in the recipe. Its other keys keep their defaults."""

    def recipe(self) -> breaths.Options:
        return breaths.Options(**asdict(self))


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each candidate."""
    recipe = options.recipe()
    rows = [
        (recording.id, recording.speaker, start_s, end_s)
        for recording in cell.recordings()
        for start_s, end_s in breaths.search(breaths.filtered(recording, recipe), recipe)
    ]
    found = pd.DataFrame(rows, columns=["recording", "speaker", "start_s", "end_s"])
    return found.astype({"start_s": float, "end_s": float})


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    """One row for each speaker."""
    rows = []
    for cell in cells:
        found = cell.scores()
        minutes = pd.Series([r.audio.duration_s / 60 for r in cell.recordings()])
        for speaker, total in minutes.groupby([r.speaker for r in cell.recordings()]).sum().items():
            lengths_s = (found.end_s - found.start_s)[found.speaker == speaker]
            rows.append(
                cell.head()
                | {"speaker": speaker, "candidates": len(lengths_s), "minutes": total}
                | {"per_minute": len(lengths_s) / total, "median_s": lengths_s.median()}
            )
    return pd.DataFrame(rows)
