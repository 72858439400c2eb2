"""Timed events: Audacity labels, Praat TextGrids and tables."""

from pathlib import Path

import pandas as pd

from breathline.io import limits
from breathline.io.atomic import atomic, write_text
from breathline.io.files import read_text


def read_events(path: Path | str) -> pd.DataFrame:
    text = read_text(Path(path), limits.MAX_TABLE_BYTES, allow_empty=True)
    rows = [[*line.split("\t"), ""][:3] for line in text.splitlines() if line.strip()]
    frame = pd.DataFrame(rows, columns=["start_s", "end_s", "label"])
    return frame.astype({"start_s": float, "end_s": float, "label": str})


def write_labels(path: Path | str, events: pd.DataFrame) -> None:
    write_text(
        path, "".join(f"{e.start_s:.6f}\t{e.end_s:.6f}\t{e.label}\n" for e in events.itertuples())
    )


def write_textgrid(path: Path | str, events: pd.DataFrame, end_s: float) -> None:
    from praatio import textgrid

    grid = textgrid.Textgrid(0, end_s)
    for label, rows in events.groupby("label"):
        grid.addTier(
            textgrid.IntervalTier(
                label, [(e.start_s, e.end_s, label) for e in rows.itertuples()], 0, end_s
            )
        )
    with atomic(path) as partial:
        grid.save(str(partial), "long_textgrid", True)
