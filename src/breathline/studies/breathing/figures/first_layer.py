"""Cumulative frequency response of the first layer of each network on the waveform."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from breathline.dsp.signal import Array
from breathline.report.style import notice, panels
from breathline.tables.cell import Cell

_POINTS = 1024
_FIRST_LAYER = "convolutions.0.weight"


def cumulative_response(kernels: Array) -> Array:
    """The sum of the magnitude responses of (filters, taps), each scaled to a norm of 1."""
    magnitudes = np.abs(np.fft.rfft(kernels, _POINTS))
    return np.asarray((magnitudes / np.linalg.norm(magnitudes, axis=1, keepdims=True)).sum(axis=0))


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    figure, (ax,) = panels(1, 1, (7, 3.2))
    for name, cell in {f"{cell.system} on {cell.train}": cell for cell in cells}.items():
        models = [
            model
            for model in cell.chosen_models()
            if _FIRST_LAYER in model.arrays
            and [entry["extractor"] for entry in model.features.values()] == ["waveform"]
        ]
        if models:
            response = sum(cumulative_response(m.arrays[_FIRST_LAYER][:, 0]) for m in models)
            khz = np.fft.rfftfreq(_POINTS, 1000 / models[0].facts["shape"]["rate"])
            ax.plot(khz, 20 * np.log10(response / np.max(response)), label=name)
    if not ax.lines:
        return notice("No system of this table reads the waveform.")
    ax.set(xlabel="frequency (kHz)", ylabel="cumulative response (dB below its peak)")
    ax.set_title("First-layer filters, all folds together")
    ax.legend()
    return figure
