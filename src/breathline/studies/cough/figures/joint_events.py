"""Half a minute of each test corpus, with the true coughs and breaths over those found."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Array
from breathline.measures.timeline import SPAN
from breathline.report.style import COLOURS, panels
from breathline.studies.breathing.scores import comparisons
from breathline.studies.cough.scores import (
    breath_reference,
    coughs_are_known,
    flagged_spans,
    timed_coughs,
)
from breathline.tables.cell import Cell

SHOWS_A_RECORDING = True

_SHOWN_S = 30.0
_COLUMNS = 1500


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    tasks: dict[str, set[str]] = {}
    for cell in cells:
        tasks.setdefault(cell.train, set()).add(cell.settings["task"])
    # Where each task has a training corpus of its own, they still share a panel.
    is_by_task = sum(map(len, tasks.values())) == len(set().union(*tasks.values()))
    pairs: dict[object, list[Cell]] = {}
    for cell in cells:
        pairs.setdefault(("" if is_by_task else cell.train, cell.test, cell.only), []).append(cell)
    figure, axes = panels(len(pairs), 1, (10, 2 + 0.22 * max(map(len, pairs.values()))))
    for ax, group in zip(axes, pairs.values(), strict=True):
        _panel(ax, group)
    return figure


def _panel(ax: Axes, cells: Sequence[Cell]) -> None:
    """The recording with the most coughs, whatever the systems made of it."""
    scored = set.intersection(*(set(cell.scores().recording) for cell in cells))
    candidates = [r for r in cells[0].recordings() if r.id in (scored or {r.id})]
    recording = max(candidates, key=lambda r: len(timed_coughs(r)))
    coughs_s = timed_coughs(recording)
    start_s = min(coughs_s[0, 0] - 4, recording.audio.end_s - _SHOWN_S) if len(coughs_s) else 0
    start_s = max(start_s, recording.audio.start_s)
    audio = recording.audio.crop(start_s, start_s + _SHOWN_S).mono()
    step = max(len(audio) // _COLUMNS, 1)
    height = np.maximum.reduceat(np.abs(audio.samples), np.arange(0, len(audio), step))
    height = 1.4 * height / max(height.max(), 1e-9)
    ax.fill_between(audio.times[::step], 2 - height, 2 + height, color=COLOURS[7], lw=0)
    lanes = _lanes(cells, recording)
    for lane, (spans_s, colour) in enumerate(lanes.values()):
        bars = [(start, max(end - start, 0.08)) for start, end in spans_s]
        ax.broken_barh(bars, (-lane - 0.35, 0.7), color=colour, lw=0)
    ax.set_yticks([2, *(-np.arange(len(lanes)))], ["audio", *lanes])
    ax.set(xlim=(audio.start_s, audio.end_s), xlabel="time (s)")
    trained = " and ".join(dict.fromkeys(cell.train for cell in cells))
    ax.set_title(f"{trained} → {cells[0].test} ({recording.data}): {recording.id}")


def _lanes(cells: Sequence[Cell], recording: Recording) -> dict[str, tuple[Array, str]]:
    name = "true coughs" if coughs_are_known(recording) else "coughs (not labelled)"
    coughs, breaths = {name: (timed_coughs(recording), COLOURS[6])}, {}
    for cell in cells:
        if recording.id not in set(cell.scores().recording):
            continue
        own = cell.predictions().loc[lambda rows: rows.recording == recording.id]
        own = own[own.fold == own.fold.min()]
        if cell.settings["task"] == "cough":
            coughs[cell.system] = (flagged_spans(own), COLOURS[5])
        else:
            detector = cell.job["settings"]["detector"]
            compared = next(comparisons(own, [breath_reference(recording)], detector))
            breaths["true ends of breaths"] = (np.c_[compared.true_s, compared.true_s], COLOURS[6])
            breaths[cell.system] = (np.c_[compared.predicted_s, compared.predicted_s], COLOURS[0])
    if (events := recording.events) is not None:
        others = events[~events.label.isin(["cough", "breath"])]
        if len(others):
            coughs = {"other sounds": (others[SPAN].to_numpy(), COLOURS[2])} | coughs
    return coughs | breaths
