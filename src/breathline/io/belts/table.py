"""The general reader of belts in tables. A recorder's format gives it the layout."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io import limits
from breathline.io.belts.channels import Channels, is_breathing
from breathline.io.belts.columns import Columns
from breathline.io.belts.layout import Layout, find_layout
from breathline.io.belts.source import BeltSource
from breathline.io.belts.text import TextTable
from breathline.io.belts.time_axis import Stamps, Timed, in_seconds
from breathline.io.files import warn
from breathline.io.tables.grid import Row
from breathline.io.times import unit_s

NAME = "text table"


def recognises(source: BeltSource) -> bool:
    return source.is_text


def read(source: BeltSource) -> Channels:
    table = TextTable(source.path, source.text)
    return any_channels(source, table, table.head())


def any_channels(source: BeltSource, table: TextTable | list[Row], head: list[Row]) -> Channels:
    """The channels of a table whose layout has to be worked out from its first rows."""
    layout = find_layout(source.path, head)
    columns = Columns(source.path, layout, table)
    if not layout.times and len(layout.channels) > 1:
        (first, name), *others = layout.channels.items()
        if not is_breathing(name) and _looks_like_time(columns.values(first)):
            layout = replace(layout, times={first: name}, channels=dict(others))
    return _channels(source, columns, layout)


def table_channels(source: BeltSource, table: TextTable, layout: Layout) -> Channels:
    return _channels(source, Columns(source.path, layout, table), layout)


def _channels(source: BeltSource, columns: Columns, layout: Layout) -> Channels:
    path, rate = source.path, layout.rate or source.rate
    blocks: list[str] = []

    def load(index: int) -> Signal | Timed:
        column, name = list(layout.channels.items())[index]
        if layout.times:
            stamps, samples = _stamps(columns, layout, name), columns.values(column)
            parts = _blocks(stamps.values)
            if len(parts) > 1:
                blocks[:] = [f"from row {stamps.row(part.start)}" for part in parts]
                part = parts[source.chosen_block(blocks)]
                stamps, samples = stamps.part(part), samples[part]
            timed = in_seconds(stamps, samples, rate)
            is_slower = len(timed.samples) < 0.6 * len(samples)  # than the other channels
            if (
                layout.rate
                and not is_slower
                and not math.isclose(layout.rate, timed.rate, rel_tol=0.1)
            ):
                warn(
                    path,
                    f"its header states {layout.rate:g} Hz, but its times give "
                    f"{timed.rate:.4g} Hz. The times were used.",
                )
            return timed
        if not (rate and 0 < rate < np.inf):
            raise InputError(
                f"{path}: has no time column and states no rate. "
                f"Set belt_rate to its samples per second, or add a column time_s.{layout.note}"
            )
        samples = columns.values(column)
        if (
            len(samples) > 2
            and samples[0] == len(samples) - 1
            and not (samples >= samples[0])[1:].any()
        ):
            warn(path, f"row {layout.first_row} counts the samples, and was left out.")
            samples = samples[1:]
        if layout.counter is not None:
            samples = _with_lost_samples(path, samples, columns.values(layout.counter))
        elif blank := columns.first_blank_line():
            warn(path, f"empty lines were skipped, first row {blank}. Write NaN for a lost sample.")
        return _at_own_rate(Signal(samples, rate, layout.start_s))

    return Channels(list(layout.channels.values()), load, layout.note, blocks)


def _looks_like_time(values: Array) -> bool:
    """Whether the values only rise, allowing for batches that share a time and for jitter."""
    values = values[np.isfinite(values)]
    lag = min(max(len(values) // 100, 1), 10)
    steps = values[lag:] - values[:-lag]
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(falls <= 0.02 * rises and rises > min(len(steps) / 2, 5 * lag))


def _blocks(times: Array) -> list[slice]:
    """A block begins wherever the time starts again from its first value."""
    starts = [0]
    if len(times) > 20:
        again = np.flatnonzero((times[10:] == times[0]) & (times[9:-1] > times[0])) + 10
        starts += [int(i) for i in again if times[i - 10] > times[0] and i + 1 < len(times)]
        starts = [i for i in starts if i == 0 or times[i + 1] < times[i - 10]]
    return list(map(slice, starts, [*starts[1:], len(times)]))


def _at_own_rate(signal: Signal) -> Signal:
    """A slow channel beside faster ones has a value only in every few rows."""
    if not np.isnan(signal.samples[:100]).any():
        return signal
    present = np.flatnonzero(np.isfinite(signal.samples))
    step = int(np.gcd.reduce(np.diff(present))) if len(present) > 10 else 1
    if step == 1:
        return signal
    start_s = signal.start_s + int(present[0]) / signal.rate
    return Signal(signal.samples[present[0] :: step], signal.rate / step, start_s)


def _stamps(columns: Columns, layout: Layout, channel: str) -> Stamps:
    """Vernier writes a time column for each data set, with the set's name before a colon."""
    data_set = channel.rpartition(":")[0]
    own = [item for item in layout.times.items() if item[1].rpartition(":")[0] == data_set]
    own = own or list(layout.times.items())
    ranked = sorted(own, key=lambda item: unit_s(item[1]) is None)
    # A column such as `Inspiration time (s)` has a time's name but does not rise.
    rising = (item for item in ranked if _looks_like_time(columns.values(item[0])))
    column, name = next(rising, own[0])
    clock = columns.is_clock(column)
    unit = 1.0 if clock else unit_s(name)
    values = columns.values(column)
    return Stamps(columns.path, values, unit, clock or layout.wall_clock, columns.row_number)


def _with_lost_samples(path: Path, samples: Array, counter: Array) -> Array:
    if len(counter) < 2 or not np.all((counter >= 0) & (counter < 2**32)):
        return samples
    steps = np.mod(np.diff(counter), (1 << int(counter.max()).bit_length())).astype(int)
    if np.median(steps) != 1 or not steps.all() or steps.max() == 1:
        return samples
    positions = np.concatenate([[0], np.cumsum(steps)])
    limits.check_length(path, 0, positions[-1], limits.MAX_BELT_SAMPLES)
    filled = np.full(positions[-1] + 1, np.nan)
    filled[positions] = samples
    return filled
