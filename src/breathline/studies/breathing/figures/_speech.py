"""A recording's spectrogram, to stand above its breathing."""

import numpy as np
from matplotlib.axes import Axes

from breathline.dsp.signal import Signal
from breathline.dsp.spectra import decibels, power_spectrogram

SHOWN_S = 45
_RANGE_DB = 70


def spectrogram(ax: Axes, audio: Signal, start_s: float, end_s: float) -> None:
    power = power_spectrogram(audio.crop(start_s, end_s).mono())
    level_db = decibels(power.samples).T
    top_db = np.percentile(level_db, 99.9)
    ax.imshow(
        level_db,
        origin="lower",
        aspect="auto",
        extent=(power.start_s, power.end_s, 0, audio.rate / 2000),
        cmap="gray_r",
        vmin=top_db - _RANGE_DB,
        vmax=top_db,
    )
    ax.set(xlim=(start_s, end_s), ylabel="speech (kHz)")
