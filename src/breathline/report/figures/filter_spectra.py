"""Which modulation frequencies the CDNN's first filters pass, as in Yadav et al.'s figure 2."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from breathline.dsp.signal import Array
from breathline.report.style import notice, panels
from breathline.tables.cell import Cell
from breathline.tasks.spirometry import saved_states

_POINTS = 1024


def peak_counts(filters: Array) -> Array:
    """For each frequency up to half the frame rate: in how many filters and bands the gain is
    above that filter's 95th percentile. `filters` is (filters, bands, filter size).
    """
    gains = np.abs(np.fft.fft(filters, max(_POINTS, filters.shape[2])))
    peaks = gains > np.percentile(gains, 95, axis=(1, 2), keepdims=True)
    return np.asarray(peaks.sum(axis=(0, 1))[: gains.shape[2] // 2 + 1])


def _first_filters(cell: Cell) -> Iterator[tuple[str, float, list[Array]]]:
    """A title, the frame rate and each fold's filters, at the size that is best on validation."""
    folds = [saved_states(model) for model in cell.models()]
    [features] = cell.features.values()
    for target, vowel in dict.fromkeys(key for fold in folds for key in fold):
        states = [fold[target, vowel] for fold in folds if "runs" in fold.get((target, vowel), {})]
        if states:
            best = np.mean([state["validation_maes"] for state in states], axis=0).argmin()
            size = states[0]["filter_sizes"][best]
            name = f"{cell.system} on {cell.train}: {target} from {vowel}, size {size}"
            yield name, 1 / features["hop_s"], [state[f"size_{size}/1.weight"] for state in states]


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    networks = {
        (cell.train, cell.system): cell
        for cell in cells
        if cell.settings["model"] == "cdnn" and not {"fuse", "best_of"} & cell.settings.keys()
    }
    found = [panel for cell in networks.values() for panel in _first_filters(cell)]
    if not found:
        return notice("No system of this table is a cdnn.")
    figure, axes = panels(len(found), 3, (4.5, 3))
    for ax, (name, rate_hz, folds) in zip(axes, found, strict=True):
        for fold, filters in enumerate(folds):
            counts = peak_counts(filters)
            ax.plot(np.linspace(0, rate_hz / 2, len(counts)), counts, lw=1, label=f"fold {fold}")
        ax.set(title=name, xlabel="modulation frequency (Hz)", ylim=(0, None))
        ax.set_ylabel("gains above the 95th percentile (count)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
