"""A series on the one clock that audio, belts, features and predictions share."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

_SLACK = 1e-6  # of a sample: keeps rounding error from moving a boundary


@dataclass(frozen=True, eq=False)
class Signal:
    """Evenly spaced samples, with time on axis 0: (samples,), or (samples, channels or bands).

    Sample `i` belongs to the time `start_s + i / rate`. NaN marks a gap.
    """

    samples: Array
    rate: float
    start_s: float = 0.0

    def __post_init__(self) -> None:
        if not 0 < self.rate < math.inf:
            raise ValueError(f"a signal's rate must be positive, not {self.rate}")
        object.__setattr__(self, "samples", np.asarray(self.samples))

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def duration_s(self) -> float:
        return len(self) / self.rate

    @property
    def end_s(self) -> float:
        """The time one step after the last sample."""
        return self.start_s + self.duration_s

    @property
    def times(self) -> Array:
        return self.start_s + np.arange(len(self)) / self.rate

    def index(self, time_s: float) -> int:
        """The first sample at or after `time_s`. It may lie outside the signal."""
        return math.ceil((time_s - self.start_s) * self.rate - _SLACK)

    def crop(self, start_s: float | None = None, end_s: float | None = None) -> "Signal":
        """The samples from `start_s` up to `end_s`, as a view that keeps their times."""
        first = 0 if start_s is None else min(max(self.index(start_s), 0), len(self))
        last = len(self) if end_s is None else max(self.index(end_s), first)
        return Signal(self.samples[first:last], self.rate, self.start_s + first / self.rate)

    def at(self, times: ArrayLike, hold: bool = False) -> Array:
        """A one-channel signal, interpolated linearly. Outside it: NaN, or its ends if `hold`."""
        position = (np.asarray(times, dtype=float) - self.start_s) * self.rate
        if not len(self):
            return np.full(position.shape, np.nan)
        nearest = np.round(position)
        position = np.where(np.abs(position - nearest) < _SLACK, nearest, position)
        outside = None if hold else np.nan
        return np.asarray(
            np.interp(position, np.arange(len(self)), self.samples, left=outside, right=outside)
        )

    def mono(self) -> "Signal":
        """The mean of the channels, if there are several."""
        return self if self.samples.ndim == 1 else self.with_samples(self.samples.mean(axis=1))

    def with_samples(self, samples: Array) -> "Signal":
        return Signal(samples, self.rate, self.start_s)


def loudest_size(samples: Array) -> float:
    """The size of the loudest samples, a click aside."""
    some = samples[:: max(len(samples) // 200_000, 1)]
    return float(np.percentile(np.abs(some), 99.99))


def clock(start_s: float, end_s: float, rate: float) -> Array:
    """The multiples of `1 / rate` from `start_s` up to `end_s`."""
    return np.arange(math.ceil(start_s * rate - _SLACK), math.ceil(end_s * rate - _SLACK)) / rate


@dataclass(frozen=True)
class Framing:
    """Frames of `window` samples every `hop`, after `pad` samples are added at both ends."""

    window: int
    hop: int
    pad: int = 0

    def count(self, samples: int) -> int:
        return max((samples + 2 * self.pad - self.window) // self.hop + 1, 0)

    def centre(self, frame: int = 0) -> float:
        """The middle of a frame, in samples of the unpadded input."""
        return frame * self.hop - self.pad + (self.window - 1) / 2

    def then(self, later: "Framing") -> "Framing":
        """The framing of the input that results when `later` frames these frames."""
        return Framing(
            self.window + (later.window - 1) * self.hop,
            self.hop * later.hop,
            self.pad + later.pad * self.hop,
        )

    def place(self, frames: Array, source: Signal, first: int = 0) -> Signal:
        """Put frames of `source`, counted from frame `first`, on the clock."""
        start_s = source.start_s + self.centre(first) / source.rate
        return Signal(frames, source.rate / self.hop, start_s)


def padded(samples: Array, first: int, last: int, fill: float = 0.0) -> Array:
    """`samples[first:last]` as float32, with `fill` wherever that reaches past either end."""
    out = np.full((last - first, *samples.shape[1:]), fill, dtype=np.float32)
    low, high = max(first, 0), min(last, len(samples))
    if low < high:
        out[low - first : high - first] = samples[low:high]
    return out


def runs(mask: Array) -> Array:
    """(runs, 2): the first index of each run of True, and the index after its last."""
    return np.flatnonzero(np.diff(mask.astype(np.int8), prepend=0, append=0)).reshape(-1, 2)
