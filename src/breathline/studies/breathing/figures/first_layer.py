"""Cumulative frequency response of the first layer of each network on the waveform."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from breathline.dsp.signal import Array
from breathline.dsp.spectra import decibels
from breathline.report.selection import MOST_LINES, best_on_validation, note_selection
from breathline.report.style import notice, panels
from breathline.tables.cell import Cell
from breathline.training.saved import SavedModel

_POINTS = 1024
_FIRST_LAYER = "convolutions.0.weight"


def cumulative_response(kernels: Array) -> Array:
    """The sum of the magnitude responses of (filters, taps), each scaled to a norm of 1."""
    magnitudes = np.abs(np.fft.rfft(kernels, _POINTS))
    return np.asarray((magnitudes / np.linalg.norm(magnitudes, axis=1, keepdims=True)).sum(axis=0))


def _on_the_waveform(cell: Cell) -> list[SavedModel]:
    return [
        model
        for model in cell.chosen_models()
        if _FIRST_LAYER in model.arrays
        and [entry["extractor"] for entry in model.features.values()] == ["waveform"]
    ]


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    """A panel for each training corpus."""
    trained = [c for c in {(c.train, c.system): c for c in cells}.values() if _on_the_waveform(c)]
    if not trained:
        return notice("No system of this table reads the waveform.")
    corpora = list(dict.fromkeys(cell.train for cell in trained))
    figure, axes = panels(len(corpora), 1, (9, 3))
    for ax, corpus in zip(axes, corpora, strict=True):
        for cell in best_on_validation([c for c in trained if c.train == corpus], MOST_LINES):
            models = _on_the_waveform(cell)
            response = sum(cumulative_response(m.arrays[_FIRST_LAYER][:, 0]) for m in models)
            khz = np.fft.rfftfreq(_POINTS, 1000 / models[0].facts["shape"]["rate"])
            ax.plot(khz, decibels((response / np.max(response)) ** 2), label=cell.system)
        ax.set(xlabel="frequency (kHz)", ylabel="cumulative response (dB below its peak)")
        ax.set_title(f"First-layer filters trained on {corpus}, all folds together")
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    note_selection(figure, sum(len(ax.lines) for ax in axes), len(trained))
    return figure
