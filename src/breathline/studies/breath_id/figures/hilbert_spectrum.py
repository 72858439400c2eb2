"""One breath: its intrinsic mode functions and its Hilbert spectrum."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from breathline.dsp.hilbert import hilbert_spectrum, instantaneous
from breathline.dsp.resample import resample
from breathline.dsp.signal import Signal
from breathline.features.extractors import hht
from breathline.options import pick
from breathline.report.style import COLOURS, notice
from breathline.tables.cell import Cell

_RANGE_DB = 45


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    uses = [(c, f) for c in cells for f in c.features.values() if f["extractor"] == "hht"]
    if not uses:
        return notice("No system of this table reads Hilbert-Huang features.")
    cell, options = uses[0][0], pick(hht.Options, uses[0][1])
    by_length = sorted(cell.recordings(), key=lambda recording: len(recording.audio))
    breath = by_length[len(by_length) // 2]
    first_channel = breath.audio.samples.reshape(len(breath.audio), -1)[:, 0]
    audio = resample(Signal(first_channel, breath.audio.rate), options.rate_hz)
    imfs = hht.decomposed(audio.samples, options)

    figure = Figure((12, 1.5 + 0.6 * len(imfs)), layout="constrained")
    figure.suptitle(f"{cell.test}: {breath.id[:60]}, channel 0 ({breath.data})")
    halves = figure.add_gridspec(1, 2)
    left, right = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    axes = left.subplots(len(imfs) + 1, sharex=True)
    for row, (ax, samples) in enumerate(zip(axes, [audio.samples, *imfs], strict=True)):
        ax.plot(audio.times, 1000 * samples, lw=0.4, color=COLOURS[0] if row else "black")
        ax.set_ylabel(f"IMF {row}" if row else "breath")
    axes[-1].set(xlabel="time (s)", xlim=(0, audio.duration_s))
    left.supylabel("amplitude (thousandths of full scale)", size="medium")
    left.align_ylabels()

    magnitude, frequency_hz, _ = instantaneous(imfs, audio.rate)
    edges_hz = np.geomspace(min(50, audio.rate / 20), audio.rate / 2, 81)
    power = hilbert_spectrum(magnitude, frequency_hz, edges_hz, 120)
    level_db = 10 * np.log10(power + 1e-20)
    ax = right.subplots()
    times = np.linspace(0, audio.duration_s, power.shape[1] + 1)
    mesh = ax.pcolormesh(times, edges_hz, level_db, vmin=level_db.max() - _RANGE_DB, cmap="viridis")
    ax.set(xlabel="time (s)", ylabel="instantaneous frequency (Hz)", yscale="log")
    ax.yaxis.set_major_formatter("{x:g}")
    right.colorbar(mesh, label="power (dB re full scale)")
    return figure
