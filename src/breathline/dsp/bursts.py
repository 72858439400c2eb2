"""Bursts of sound: the stretches between dips in level, of which a single cough is one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import decibels, log_mel

_DIP_DB = 9.0  # a shallower dip does not part two bursts
_LONG_S = 0.8  # but half of it parts what would last longer than this, as in noise or an echo
_SPACING_S = 0.2  # what starts this soon after a cough is its own voiced end
_DEPTH_DB = 25.0  # a burst ends this far below its peak
_BLOCK_FRAMES = 8192


@dataclass(frozen=True, eq=False)
class Bursts:
    """Frame indices into `level`: each burst's first, its loudest, and the one after its last."""

    level: Signal
    first: Array
    peak: Array
    last: Array

    def __len__(self) -> int:
        return len(self.peak)

    @property
    def peak_db(self) -> Array:
        return np.asarray(self.level.samples[self.peak])

    @property
    def peak_s(self) -> Array:
        return self.level.start_s + self.peak / self.level.rate

    @property
    def spans_s(self) -> Array:
        """(bursts, 2): start and end."""
        frames = np.c_[self.first, self.last - 1]
        return np.maximum(self.level.start_s + frames / self.level.rate, 0)


def band_level_db(bands: Signal) -> Signal:
    """(frames,) from (frames, bands) in dB.

    The lowest tenth is left out, as it holds hum, and a cube root keeps one band from ruling.
    """
    total = np.empty(len(bands))
    for first in range(0, len(bands), _BLOCK_FRAMES):
        block = bands.samples[first : first + _BLOCK_FRAMES, bands.samples.shape[1] // 10 :]
        total[first : first + _BLOCK_FRAMES] = np.exp(block * np.float32(np.log(10) / 30)).mean(1)
    return bands.with_samples(decibels(uniform_filter1d(total, 3) ** 3))


def reference_db(bands: Signal, depth_db: float) -> Array:
    """(frames,): the strongest band within a second, but within `depth_db` of the loudest."""
    strongest = bands.samples.argmax(axis=1)  # on rows this short, `max` takes three times as long
    top = bands.samples[np.arange(len(bands)), strongest].astype(np.float32)
    near = maximum_filter1d(top, 2 * round(0.75 * bands.rate) + 1)
    smooth = uniform_filter1d(near, 2 * round(0.25 * bands.rate) + 1)
    return np.asarray(np.maximum(smooth, np.percentile(top, 99) - depth_db), np.float32)


def find_bursts(bands: Signal) -> Bursts:
    """From (frames, bands) in dB. Silence and steady sound have none."""
    level = band_level_db(bands)
    found: list[list[int]] = []
    values = level.samples.tolist()  # on a burst's few frames, lists are far quicker than arrays
    for burst in _pieces(values, level.rate, 0, len(level), _DIP_DB) if len(level) else ():
        if found and _is_ending(found[-1], burst, level):
            found[-1][1:] = [max(found[-1][1], burst[1], key=level.samples.__getitem__), burst[2]]
        else:
            found.append(burst)
    return Bursts(level, *np.array(found, dtype=int).reshape(-1, 3).T)


def _pieces(
    values: list[float], rate: float, start: int, end: int, dip_db: float
) -> Iterator[list[int]]:
    cuts = [start + cut for cut in _dips(values[start:end], dip_db)]
    for low, high in zip(cuts, [*cuts[1:], end], strict=True):
        top = max(values[low:high])
        peak = values.index(top, low)
        before, after = min(values[low : peak + 1]), min(values[peak:high])
        if top - min(before, after) < dip_db / 2:
            continue
        # In noise or reverberation the level never falls by the full depth.
        rise = max(top - _DEPTH_DB + 5, before + 3)
        fall = min(max(top - _DEPTH_DB, after + 3), top)
        first, last = peak, high
        while first > low and values[first - 1] >= rise:
            first -= 1
        while values[last - 1] < fall:
            last -= 1
        if dip_db == _DIP_DB and last - first > _LONG_S * rate:
            yield from _pieces(values, rate, low, high, dip_db / 2)
        else:
            yield [first, peak, last]


def _dips(values: list[float], dip_db: float) -> list[int]:
    """Frame 0, and each minimum that lies `dip_db` below the maxima on both its sides."""
    cuts, falling, extreme, at = [0], False, values[0], 0
    for index, value in enumerate(values):
        if (value < extreme) == falling:
            extreme, at = value, index
        elif abs(value - extreme) >= dip_db:
            if falling:
                cuts.append(at)
            falling, extreme, at = not falling, value, index
    return cuts


def _is_ending(last: list[int], burst: list[int], level: Signal) -> bool:
    """Whether `burst` is only the end of the one before it."""
    since_s, gap_s = (burst[0] - last[0]) / level.rate, (burst[0] - last[2]) / level.rate
    if gap_s > 0.1 or level.samples[burst[1]] - level.samples[last[1]] > 6:
        return False
    is_short = (burst[2] - burst[0]) / level.rate < 0.15
    return since_s < _SPACING_S or (is_short and since_s < 2 * _SPACING_S and gap_s < 0.06)


def loud_spans(audio: Signal, within_db: float = 13.0) -> Array:
    """(bursts, 2) in seconds: those near a clip's loudest. In a clip of coughing, its coughs."""
    bursts = find_bursts(log_mel(audio))
    peaks_db = np.where(
        bursts.last - bursts.first >= 0.08 * bursts.level.rate, bursts.peak_db, -999
    )
    return np.asarray(bursts.spans_s[peaks_db >= peaks_db.max(initial=-200) - within_db])
