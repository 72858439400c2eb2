"""Respiration belts, from whatever recorded them."""

import math
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io import limits
from breathline.io.belts import binary
from breathline.io.belts.channels import Channels, Choice, choose
from breathline.io.belts.text import sheet_channels, text_channels
from breathline.io.belts.time_axis import too_few_samples
from breathline.io.files import read_head, text_encoding, warn
from breathline.io.tables import grid


def read_belt(
    path: Path | str,
    rate: float | None = None,
    channel: Choice = None,
    code_page: str | None = None,
) -> Signal:
    """A belt as (samples,) on an even grid, unfiltered, with NaN in its gaps.

    `rate` is for files that state none. `channel` is a name, a number from 0, or a list of them
    to be summed. `start_s` is the first time stamp, or 0 if the stamps are Unix or clock time.
    `code_page` is for text that is not Unicode.
    """
    path = Path(path)
    if rate is not None and not 0 < rate < math.inf:
        raise InputError(f"{path}: belt_rate is {rate}. Give the samples per second, above 0.")
    channels = _open(path, rate, code_page)
    try:
        chosen = choose(path, channels.names, channel)
    except InputError as error:
        raise InputError(f"{error}{channels.note}") from None
    belt = _summed([channels.load(index) for index in chosen])
    limits.check_length(path, belt.duration_s, len(belt))
    finite = np.isfinite(belt.samples)
    if np.count_nonzero(finite) < 2:
        raise too_few_samples(path)
    if rate and not math.isclose(rate, belt.rate, rel_tol=0.02):
        warn(path, f"its own rate of {belt.rate:g} Hz was used, not belt_rate ({rate:g}).")
    return belt if finite.all() else belt.with_samples(np.where(finite, belt.samples, np.nan))


def _open(path: Path, rate: float | None, code_page: str | None) -> Channels:
    head = read_head(path)
    if binary.is_edf(head):
        return binary.edf_channels(path, head)
    if grid.is_workbook(path, head):
        return sheet_channels(path, rate)
    if text_encoding(head):
        return text_channels(path, rate, code_page)
    if binary.is_acq(head):
        return binary.acq_channels(path)
    return binary.audio_channels(path)


def _summed(parts: list[Signal]) -> Signal:
    """On the grid of the fastest. A gap in any part is a gap in the sum."""
    total, *others = sorted(parts, key=lambda part: -part.rate)
    for part in others:
        if (part.rate, part.start_s, len(part)) == (total.rate, total.start_s, len(total)):
            values = part.samples
        else:
            times = total.times
            inside = (part.start_s <= times) & (times < part.end_s)
            values = np.where(inside, part.at(times, hold=True), np.nan)
        total = total.with_samples(total.samples + values)
    return total
