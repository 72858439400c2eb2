"""Which modulation frequencies the CDNN's first filters pass, as in Yadav et al.'s figure 2."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from breathline.dsp.signal import Array
from breathline.features.takes import State
from breathline.options import member_names
from breathline.report.selection import MOST_LINES, best_on_validation, note_selection
from breathline.report.style import notice, panels
from breathline.studies.spirometry.task import saved_states
from breathline.tables.cell import Cell

_POINTS = 1024


def peak_counts(filters: Array) -> Array:
    """For each frequency up to half the frame rate: in how many filters and bands the gain is
    above that filter's 95th percentile. `filters` is (filters, bands, filter size).
    """
    gains = np.abs(np.fft.fft(filters, _POINTS))
    peaks = gains > np.percentile(gains, 95, axis=(1, 2), keepdims=True)
    return np.asarray(peaks.sum(axis=(0, 1))[: _POINTS // 2 + 1])


def _first_filters(cell: Cell) -> Iterator[tuple[str, float, dict[int, Array]]]:
    """A title, the frame rate and each fold's filters, at the size that is best on validation."""
    [features] = cell.features.values()
    trained: dict[tuple[str, str], dict[int, State]] = {}
    for fold, model in enumerate(cell.models()):
        for key, state in saved_states(model).items():
            if "runs" in state:
                trained.setdefault(key, {})[fold] = state
    for (target, vowel), folds in trained.items():
        states = list(folds.values())
        best = np.mean([state["validation_maes"] for state in states], axis=0).argmin()
        size = states[0]["filter_sizes"][best]
        filters = {fold: state[f"size_{size}/1.weight"] for fold, state in folds.items()}
        name = f"{cell.system} on {cell.train}: {target} from {vowel}, size {size}"
        yield name, 1 / features["hop_s"], filters


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    networks = {
        (cell.train, cell.system): cell
        for cell in cells
        if cell.settings["model"] == "cdnn" and not member_names(cell.settings)
    }
    shown = best_on_validation(list(networks.values()), MOST_LINES // 2)
    found = [panel for cell in shown for panel in _first_filters(cell)]
    if not found:
        return notice("No system of this table is a cdnn.")
    figure, axes = panels(len(found), 3, (4.5, 3))
    for ax, (name, rate_hz, folds) in zip(axes, found, strict=True):
        hertz = np.linspace(0, rate_hz / 2, _POINTS // 2 + 1)
        for fold, filters in folds.items():
            ax.plot(hertz, peak_counts(filters), lw=1, label=f"fold {fold}")
        # Random filters peak at both ends too, where their spectrum is real and so more spread out.
        untrained = np.random.default_rng(0).uniform(-1, 1, (10, *filters.shape))
        ax.plot(hertz, np.mean([*map(peak_counts, untrained)], axis=0), "k:", label="untrained")
        ax.set(title=name, xlabel="modulation frequency (Hz)", ylim=(0, None))
        ax.set_ylabel("gains in the top 5 % (count)")
    figure.legend(
        *axes[0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=min(3 * len(found), 9),
    )
    note_selection(figure, len(shown), len(networks))
    return figure
