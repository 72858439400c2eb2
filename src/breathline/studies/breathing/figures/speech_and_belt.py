"""Speech above its belt, for each corpus's recording with the median breathing rate."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from breathline.dsp.breaths import breath_events
from breathline.report.style import COLOURS, panels
from breathline.studies.breathing.figures._speech import SHOWN_S, spectrogram
from breathline.tables.cell import Cell

SHOWS_A_RECORDING = True


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    figure, axes = panels(2 * len(cells), 1, (10, 1.7))
    for above, below, cell in zip(axes[::2], axes[1::2], cells, strict=True):
        ranked = cell.scores().sort_values("rate")
        name = ranked.recording.iloc[len(ranked) // 2]
        recording = next(r for r in cell.recordings() if r.id == name)
        belt = recording.belt
        assert belt is not None
        span_s = belt.start_s, min(belt.start_s + SHOWN_S, belt.end_s)
        spectrogram(above, recording.audio, *span_s)
        above.set_title(f"{cell.test} ({recording.data}), recording {name}")
        ends_s = breath_events(belt, cell.job["settings"]["detector"]).end_s.to_numpy()
        below.plot(belt.times, belt.samples, color="0.25", label="belt")
        below.plot(ends_s, belt.at(ends_s), "o", color=COLOURS[1], label="inhalation ends")
        below.set(xlim=span_s, xlabel="time (s)", ylabel="breathing (SD)")
    figure.legend(handles=axes[1].lines, loc="outside upper center", ncols=2)
    return figure
