"""One breath: its intrinsic mode functions, one normalised, and its Hilbert and Fourier spectra."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from breathline.dsp.hilbert import hilbert_spectrum, instantaneous, normalised
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import decibels, power_spectrogram
from breathline.features.extractors import hht
from breathline.options import pick
from breathline.report.style import COLOURS, notice
from breathline.tables.cell import Cell

SHOWS_A_RECORDING = True

_RANGE_DB = 45
_CYCLES = 20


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

    figure = Figure((12, max(1.5 + 0.6 * len(imfs), 6.5)), layout="constrained")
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
    hilbert, fourier, carrier = right.subplots(3, height_ratios=(3, 3, 2))
    times = np.linspace(0, audio.duration_s, power.shape[1] + 1)
    _spectrum(hilbert, times, edges_hz, 10 * np.log10(power + 1e-20), "Hilbert spectrum")
    frames = power_spectrogram(audio, hop_s=0.005)
    bins_hz = np.linspace(0, audio.rate / 2, frames.samples.shape[1])
    _spectrum(fourier, frames.times, bins_hz[1:], decibels(frames.samples.T[1:]), "Fourier, 25 ms")
    fourier.set(xlim=hilbert.get_xlim(), ylim=hilbert.get_ylim())
    _normalisation(carrier, audio, imfs)
    return figure


def _spectrum(ax: Axes, times_s: Array, hertz: Array, level_db: Array, title: str) -> None:
    mesh = ax.pcolormesh(times_s, hertz, level_db - level_db.max(), vmin=-_RANGE_DB, cmap="viridis")
    mesh.set_rasterized(True)  # or a vector file holds a shape for every point
    ax.set(title=title, xlabel="time (s)", ylabel="frequency (Hz)", yscale="log")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.figure.colorbar(mesh, label="dB below the peak")


def _normalisation(ax: Axes, audio: Signal, imfs: Array) -> None:
    """Some cycles from the middle of the strongest IMF."""
    row = int(imfs.std(axis=1).argmax())
    crossings = int(np.count_nonzero(np.diff(np.sign(imfs[row])))) or 1
    reach, middle = _CYCLES * len(audio) // crossings, len(audio) // 2
    part = slice(max(middle - reach, 0), middle + reach)
    times_s, imf = audio.times[part], imfs[row, part]
    ax.plot(times_s, normalised(imfs[[row]])[0, part], color=COLOURS[1], lw=0.8, label="normalised")
    ax.plot(times_s, imf / (np.abs(imf).max() or 1), color=COLOURS[0], lw=1, label="as sifted")
    ax.set(title=f"IMF {row + 1}", xlabel="time (s)", ylabel="share of the peak", ylim=(-1.1, 1.9))
    ax.legend(loc="upper right", ncols=2, fontsize="small", handlelength=1, columnspacing=1)
