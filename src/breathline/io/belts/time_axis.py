"""From a logger's time stamps to an even grid."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io import limits
from breathline.io.belts import arrival
from breathline.io.files import warn
from breathline.io.times import DAY_S

_BRIDGED_S = 0.25
"""Stamps up to this far apart are uneven steps, not a gap: a small part of any breath."""
_SLOWEST_STEP_S = 1.01
_UNIX_S = (3e8, 5e9)  # 1979 to 2128
_SPREADSHEET_DAYS = (2e4, 8e4)


@dataclass(frozen=True)
class Stamps:
    """A time column as it stands in the file."""

    path: Path
    values: Array
    unit_s: float | None
    """None if the file does not say."""
    clock: bool
    """Whether the times are those of a wall clock, so that their origin means nothing."""
    row: Callable[[int], int]
    """The row number that a user sees, for an index into `values`."""

    def part(self, rows: slice) -> "Stamps":
        return replace(self, values=self.values[rows], row=lambda i: self.row(rows.start + i))


@dataclass(frozen=True)
class Timed:
    """Samples at rising times that need not be evenly spaced."""

    samples: Array
    elapsed_s: Array
    """Since the first sample."""
    start_s: float
    usual_step_s: float

    @property
    def rate(self) -> float:
        """Leaving out gaps."""
        steps = np.diff(self.elapsed_s)
        return 1 / float(steps[steps < 1.9 * self.usual_step_s].mean())

    def on_even_grid(self) -> Signal:
        """With NaN in gaps."""
        return Signal(*_interpolated(self), self.start_s)


def in_seconds(stamps: Stamps, samples: Array, rate: float | None) -> Timed:
    """The samples with their times. `rate` only settles what the stamps leave open."""
    path, timed = stamps.path, np.isfinite(stamps.values)
    samples = np.where(np.isinf(samples), np.nan, samples)
    if len(untimed := np.flatnonzero(~timed & np.isfinite(samples))):
        warn(
            path,
            f"{len(untimed):,} samples have no time and were left out, "
            f"the first in row {stamps.row(untimed[0])}.",
        )
    if len(samples) > 1 and np.isnan(samples[-1]) and stamps.values[-1] < stamps.values[-2]:
        timed[-1] = False  # the logger stopped in the middle of its last time stamp
    present = np.flatnonzero(timed & np.isfinite(samples))
    if len(present) < 2:
        raise too_few_samples(path)
    # A slow channel beside faster ones has a value only in every few rows.
    kept = present if np.median(np.diff(present)) > 1 else np.flatnonzero(timed)
    if np.all(np.diff(stamps.values[kept]) <= 0):  # newest first
        kept = kept[::-1]
    start_s, times = _seconds(stamps, stamps.values[kept], rate)

    def row(index: int) -> int:
        return stamps.row(kept[index])

    times, samples = _increasing(path, times, samples[kept], row)
    steps = np.diff(times)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    if usual > _SLOWEST_STEP_S:
        raise InputError(
            f"{path}: its samples are {usual:g} s apart, too far for a breathing waveform. "
            "If the times are not seconds, put the unit in the column's name, such as time_ms."
        )
    span_s = times[-1] - times[0]
    if span_s / usual > max(100 * len(times), 1e6) or steps.max() > limits.MAX_DURATION_S:
        jump = int(np.argmax(np.diff(stamps.values[kept]))) + 1
        raise InputError(
            f"{path}, row {row(jump)}: the time jumps by {steps.max():,.0f} s. "
            "Correct it, or split the file there."
        )
    limits.check_length(path, span_s, span_s / usual, limits.MAX_BELT_SAMPLES)
    first_s = float(times[0])
    return Timed(samples, times - first_s, 0.0 if start_s is None else start_s + first_s, usual)


def too_few_samples(path: Path) -> InputError:
    return InputError(
        f"{path}: the belt has fewer than two samples. Check belt_channel, or export it again."
    )


def _seconds(stamps: Stamps, values: Array, rate: float | None) -> tuple[float | None, Array]:
    """The first time, or None on a wall clock, and the seconds since then."""
    first, elapsed = float(values[0]), values - values[0]
    if not elapsed.any():
        raise InputError(
            f"{stamps.path}: every row has the time {first:g}, perhaps rounded by a spreadsheet. "
            "Export it with more digits, or remove the time column and set belt_rate."
        )
    steps = np.diff(elapsed)
    step = float(np.median(np.abs(steps[steps != 0]))) * float(np.mean(steps != 0))
    if len(steps) > 200:  # over many rows, since the steps within a burst say nothing of the rate
        usual = float(np.median(np.abs(elapsed[50:] - elapsed[:-50]))) / 50
        step = usual if usual > 1.5 * step else step
    unit = stamps.unit_s or _guess_unit_s(stamps.path, first, step, rate)
    elapsed = elapsed * unit
    if stamps.clock:
        for period_s in (DAY_S, 3600):  # past midnight, or the full hour if it has no hours
            wraps = np.abs(np.diff(elapsed, prepend=0) + period_s) < period_s / 60
            elapsed += period_s * np.cumsum(wraps)
    absolute = stamps.clock or first * unit >= _UNIX_S[0]
    return None if absolute else first * unit, elapsed


def unix_unit_s(first: float, step: float) -> float | None:
    """The unit in which `first` is a Unix time and `step` a belt's step, if there is one."""
    for unit in (1, 1e-3, 1e-6, 1e-9):
        if _UNIX_S[0] < first * unit < _UNIX_S[1] and 1e-5 < step * unit <= _SLOWEST_STEP_S:
            return unit
    return None


def _guess_unit_s(path: Path, first: float, step: float, rate: float | None) -> float:
    if unix := unix_unit_s(first, step):
        return unix
    if _SPREADSHEET_DAYS[0] < first < _SPREADSHEET_DAYS[1] and step * DAY_S < 0.6:
        return DAY_S
    if rate:
        for unit in (1, 1e-3, 1e-6, 1e-9, 60):
            if abs(step * unit * rate - 1) < 0.2:
                return unit
        if step == 1:  # it counts samples
            return 1 / rate
        if step > 0.9:
            warn(
                path,
                f"its times state no unit and rise by {step:g}, so they were read as the ticks "
                f"of a clock, at {rate:g} samples a second. If they have a unit, put it in the "
                "column's name, such as time_ms.",
            )
            return 1 / (rate * step)
    if step < 0.9:
        return 1
    if 1.5 < step <= 500:
        warn(
            path,
            f"its times state no unit and rise by {step:g}, so they were read as milliseconds. "
            "Name the column time_ms to confirm it.",
        )
        return 1e-3
    raise InputError(
        f"{path}: its times state no unit and rise by {step:g}, which is ambiguous. "
        "Name the column time_s, time_ms or time_us, or set belt_rate."
    )


def _increasing(
    path: Path, times: Array, samples: Array, row: Callable[[int], int]
) -> tuple[Array, Array]:
    """Strictly rising times, and the samples that belong to them."""
    behind_s = np.maximum.accumulate(times) - times
    if behind_s.any():
        far = behind_s > max(_BRIDGED_S, 3 * np.median(np.abs(np.diff(times))))
        if far.any():
            at = int(np.argmax(far))
            raise InputError(
                f"{path}, row {row(at)}: the time goes back by {behind_s[at]:g} s. "
                "Correct it, or if the file holds several recordings, give each its own."
            )
    repeated = np.append(False, (np.diff(times) == 0) & (np.diff(samples) == 0))
    if 0 < repeated.sum() == np.count_nonzero(np.diff(times) == 0) < 0.2 * len(times):
        times, samples = times[~repeated], samples[~repeated]  # a row written twice
    if (spread := arrival.without_batches(times)) is not None:
        if np.median(np.diff(np.unique(times))) > 2 * _SLOWEST_STEP_S:
            distinct, firsts = np.unique(times, return_index=True)
            return distinct, samples[firsts]  # refused by the caller as too slow
        warn(path, "its rows were stamped in batches, so their samples were spread evenly.")
        return spread, samples
    if (steady := arrival.without_jitter(times, samples)) is not None:
        return steady, samples
    if behind_s.any():
        at = int(np.argmax(behind_s > 0))
        warn(path, f"some rows are out of order, first row {row(at)}. They were sorted by time.")
    elif np.diff(times).all():
        return times, samples
    distinct, groups, counts = np.unique(times, return_inverse=True, return_counts=True)
    return distinct, np.bincount(groups, samples) / counts


def _interpolated(timed: Timed) -> tuple[Array, float]:
    """Evenly spaced samples, and their rate."""
    times, samples, usual_s = timed.elapsed_s, timed.samples, timed.usual_step_s
    mean_rate = (len(times) - 1) / float(times[-1])
    for digits in (0, 1, 2, 3, 5, 9):  # the roundest rate that explains every stamp
        rate = round(mean_rate, digits)
        if abs(times[-1] * rate - len(times) + 1) < 0.1 and (
            np.abs(times * rate - np.arange(len(times))).max() < 0.1
        ):
            return samples, rate
    steps, rate = np.diff(times), timed.rate
    rate = float(round(rate)) if abs(round(rate) / rate - 1) < 0.01 else round(rate, 6)
    position = times * rate
    nearest = np.round(position)
    position = np.where(np.abs(position - nearest) < 1e-3, nearest, position)
    values = np.interp(np.arange(int(position[-1]) + 1), position, samples)
    for before in np.flatnonzero(steps > max(_BRIDGED_S, 2.5 * usual_s) + 1e-6):
        values[int(position[before]) + 1 : int(np.ceil(position[before + 1]))] = np.nan
    return values, rate
