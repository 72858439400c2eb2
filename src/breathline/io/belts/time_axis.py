"""From a logger's time stamps to an even grid."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io import limits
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


def on_even_grid(stamps: Stamps, samples: Array, rate: float | None) -> Signal:
    """`samples` at even steps, NaN in gaps. `rate` only settles what the stamps leave open."""
    path, timed = stamps.path, np.isfinite(stamps.values)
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
    values, own_rate = _interpolated(times - times[0], samples, usual)
    return Signal(values, own_rate, 0.0 if start_s is None else start_s + float(times[0]))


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
    unit = stamps.unit_s or _guess_unit_s(stamps.path, first, step, rate)
    elapsed = elapsed * unit
    if stamps.clock:
        for period_s in (DAY_S, 3600):  # past midnight, or the full hour if it has no hours
            wraps = np.abs(np.diff(elapsed, prepend=0) + period_s) < period_s / 60
            elapsed += period_s * np.cumsum(wraps)
    absolute = stamps.clock or first * unit >= _UNIX_S[0]
    return None if absolute else first * unit, elapsed


def _guess_unit_s(path: Path, first: float, step: float, rate: float | None) -> float:
    for unit in (1, 1e-3, 1e-6, 1e-9):
        if _UNIX_S[0] < first * unit < _UNIX_S[1] and 1e-5 < step * unit <= _SLOWEST_STEP_S:
            return unit
    if _SPREADSHEET_DAYS[0] < first < _SPREADSHEET_DAYS[1] and step * DAY_S < 0.6:
        return DAY_S
    if rate:
        for unit in (1, 1e-3, 1e-6, 1e-9, 60):
            if abs(step * unit * rate - 1) < 0.2:
                return unit
        if step == 1:  # it counts samples
            return 1 / rate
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
    behind_s = np.maximum.accumulate(times) - times
    if behind_s.any():
        steps = np.diff(times)
        far = behind_s > max(_BRIDGED_S, 3 * np.median(np.abs(steps)))
        if far.any():
            at = int(np.argmax(far))
            raise InputError(
                f"{path}, row {row(at)}: the time goes back by {behind_s[at]:g} s. "
                "Correct it, or if the file holds several recordings, give each its own."
            )
        at = int(np.argmax(behind_s > 0))
        warn(path, f"some rows are out of order, first row {row(at)}. They were sorted by time.")
        order = np.argsort(times, kind="stable")
        times, samples = times[order], samples[order]
    distinct, firsts, counts = np.unique(
        _bursts_joined(times), return_index=True, return_counts=True
    )
    if len(distinct) == len(times):
        return times, samples
    if len(distinct) > 0.8 * len(times):  # a row repeated here and there
        return distinct, np.add.reduceat(samples, firsts) / counts
    if np.median(np.diff(distinct)) > 2 * _SLOWEST_STEP_S:
        return distinct, samples[firsts]  # refused by the caller as too slow
    warn(path, "its rows were stamped in batches, so each was spread evenly up to the next.")
    return _spread(distinct, firsts, counts), samples


def _bursts_joined(times: Array) -> Array:
    """Wireless belts are stamped on arrival, a burst at a time: give each burst its first time."""
    steps = np.minimum(np.diff(times), _SLOWEST_STEP_S)
    waits = steps > 10 * np.median(steps)
    if waits.sum() < max(0.01 * len(steps), 5) or steps[waits].sum() < 0.8 * steps.sum():
        return times
    return np.maximum.accumulate(np.where(np.append(True, waits), times, -np.inf))


def _spread(distinct: Array, firsts: Array, counts: Array) -> Array:
    """Times for samples that were stamped in batches, or by a clock coarser than their rate."""
    steps = np.diff(distinct) / counts[:-1]
    usual = np.median(steps)
    starts = distinct.copy()
    if steps[0] > usual and distinct[1] - distinct[0] < 1.5 * np.median(np.diff(distinct)):
        starts[0], steps[0] = distinct[1] - counts[0] * usual, usual  # it began within a tick
    steps = np.append(np.where(steps > 2.5 * usual, usual, steps), usual)
    within = np.arange(counts.sum()) - np.repeat(firsts, counts)
    return np.asarray(np.repeat(starts, counts) + within * np.repeat(steps, counts))


def _interpolated(times: Array, samples: Array, usual_s: float) -> tuple[Array, float]:
    """Samples and their rate, from rising times that start at 0."""
    mean_rate = (len(times) - 1) / float(times[-1])
    for digits in (0, 1, 2, 3, 5, 9):  # the roundest rate that explains every stamp
        rate = round(mean_rate, digits)
        if abs(times[-1] * rate - len(times) + 1) < 0.1 and (
            np.abs(times * rate - np.arange(len(times))).max() < 0.1
        ):
            return samples, rate
    steps = np.diff(times)
    rate = 1 / float(steps[steps < 1.9 * usual_s].mean())
    rate = float(round(rate)) if abs(round(rate) / rate - 1) < 0.01 else round(rate, 6)
    position = times * rate
    nearest = np.round(position)
    position = np.where(np.abs(position - nearest) < 1e-3, nearest, position)
    values = np.interp(np.arange(int(position[-1]) + 1), position, samples)
    for before in np.flatnonzero(steps > max(_BRIDGED_S, 2.5 * usual_s) + 1e-6):
        values[int(position[before]) + 1 : int(np.ceil(position[before + 1]))] = np.nan
    return values, rate
