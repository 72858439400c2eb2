"""Respiration belts."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Signal
from breathline.io.audio import AUDIO_SUFFIXES, read_audio
from breathline.io.table import read_table


def read_belt(
    path: Path | str,
    rate: float | None = None,
    channel: int | str | Sequence[int | str] | None = None,
) -> Signal:
    chosen = [channel or 0] if channel is None or isinstance(channel, int | str) else channel
    if Path(path).suffix.lower() in AUDIO_SUFFIXES:
        parts = [read_audio(path, channel=one) for one in chosen]
        return parts[0].with_samples(np.sum([part.samples for part in parts], axis=0))
    table = read_table(path)
    values = np.array([[float(cell or "nan") for cell in row.values()] for row in table.rows])
    names = table.columns[1:]
    columns = [1 + (names.index(one) if one in names else int(one)) for one in chosen]
    rate = (len(values) - 1) / (values[-1, 0] - values[0, 0])
    return Signal(values[:, columns].sum(axis=1), round(rate, 6), values[0, 0])
