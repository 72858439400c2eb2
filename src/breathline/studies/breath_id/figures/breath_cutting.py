"""How one breath is cut: its edges, the high-pass and its effect, and the channels' delays."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.signal import welch

from breathline.dsp.breath_sounds import channel_lags, fir_highpass
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import decibels, level_db
from breathline.options import pick
from breathline.report.style import COLOURS, notice, panels
from breathline.studies.breath_id.recipes import breaths
from breathline.studies.breath_id.tables.breath_candidates import Options
from breathline.tables.cell import Cell

SHOWS_A_RECORDING = True

_CONTEXT_S = 0.5
_BEFORE_AND_AFTER = (("as recorded", COLOURS[1]), ("high-passed", COLOURS[0]))


def draw(table: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    """The candidate of median length, in the first corpus that has any."""
    cell = next((cell for cell in cells if len(cell.scores())), None)
    if cell is None:
        return notice("No breath was found in any corpus of this table.")
    found, recipe = cell.scores(), pick(Options, cell.job["settings"]).recipe()
    row = found.iloc[(found.end_s - found.start_s).argsort().iloc[len(found) // 2]]
    recording = next(r for r in cell.recordings() if r.id == row.recording)
    after = breaths.filtered(recording, recipe)
    before = after.with_samples(recording.audio.samples.reshape(after.samples.shape))
    around_s = row.start_s - _CONTEXT_S, row.end_s + _CONTEXT_S

    figure, (wave, level, spectrum, response, delays) = panels(5, 2, (5.5, 2.5))
    figure.suptitle(
        f"{cell.test}: {recording.id[:60]}, channel {recipe.channel} ({recording.data})"
    )
    for whole, (label, colour) in zip((before, after), _BEFORE_AND_AFTER, strict=True):
        audio = whole.with_samples(whole.samples[:, recipe.channel])
        breath, levels = audio.crop(row.start_s, row.end_s), level_db(audio.crop(*around_s))
        wave.plot(breath.times, 1000 * breath.samples, color=colour, lw=0.4)
        level.plot(levels.times, levels.samples, color=colour, label=label)
        hertz, power = welch(breath.samples, audio.rate, nperseg=max(len(breath) // 2, 1))
        bins_db = 10 * np.log10(power[1:] * hertz[1] + 1e-14)  # a breath lies near the usual floor
        spectrum.semilogx(hertz[1:], bins_db, color=colour, lw=0.8)
    level.axvspan(row.start_s, row.end_s, color="0.9", zorder=0, label="candidate")
    wave.set(title="the candidate", xlabel="time (s)", ylabel="thousandths of full scale")
    level.set(title="the level around it", xlabel="time (s)", ylabel="dB re full scale")
    spectrum.set(title="its spectrum", xlabel="frequency (Hz)", ylabel="dB re full scale")
    spectrum.xaxis.set_major_formatter("{x:g}")
    spectrum.xaxis.set_minor_formatter("")
    _response(response, after.rate, recipe.highpass_hz)
    _delays(delays, after.crop(*around_s), recipe)
    figure.legend(*level.get_legend_handles_labels(), loc="outside lower right", ncols=3)
    return figure


def _response(ax: Axes, rate: float, cutoff_hz: float) -> None:
    impulse = Signal(np.zeros(round(rate), np.float32), rate)
    impulse.samples[len(impulse) // 2] = 1
    passed = fir_highpass(impulse, cutoff_hz) if cutoff_hz else impulse
    gain_db = decibels(np.abs(np.fft.rfft(passed.samples)) ** 2)  # a bin for each hertz
    ax.plot(gain_db[: round(3 * max(cutoff_hz, 70))], color=COLOURS[0])
    ax.set(title="the high-pass", xlabel="frequency (Hz)", ylabel="gain (dB)")


def _delays(ax: Axes, audio: Signal, recipe: breaths.Options) -> None:
    lags = channel_lags(audio.samples, recipe.channel, round(recipe.sync_max_s * audio.rate))
    ax.bar_label(ax.bar(range(len(lags)), 1000 * lags / audio.rate), fmt="%.2f")
    ax.set_xticks(range(len(lags)))
    ax.margins(y=0.15)
    ax.set(title="the delays that are removed", xlabel="channel", ylabel="delay (ms)")
