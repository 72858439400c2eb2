"""Filters without delay, and the conditioning of a belt."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.chebyshev import chebvander

from breathline.dsp.signal import Array, Signal, clock

_BLOCK = 1 << 19
_ORDER, _REACH_ROWS, _ROWS_AT_ONCE = 20, 8, 256


def _reach(rate: float, cutoff_hz: float) -> int:
    """The samples after which a filter's response has long died away."""
    return round(10 * rate / cutoff_hz)


def highpass(audio: Signal, cutoff_hz: float) -> Signal:
    """A fourth-order Butterworth run forwards and backwards."""
    out = np.empty(audio.samples.shape, dtype=np.float32)
    for i, block in enumerate(highpass_blocks(audio, cutoff_hz)):
        out[i * _BLOCK : (i + 1) * _BLOCK] = block
    return audio.with_samples(out)


def highpass_blocks(audio: Signal, cutoff_hz: float) -> Iterator[Array]:
    """The samples of `highpass`, in consecutive blocks."""
    from scipy.signal import butter, sosfiltfilt

    sections = butter(4, cutoff_hz, "highpass", fs=audio.rate, output="sos")
    margin = _reach(audio.rate, cutoff_hz)
    for first in range(0, len(audio), _BLOCK):
        low = max(first - margin, 0)
        block = audio.samples[low : first + _BLOCK + margin]
        filtered = sosfiltfilt(sections, block, axis=0, padlen=min(margin, len(block) - 1))
        yield filtered[first - low :][:_BLOCK].astype(np.float32)


def quick_highpass(audio: Signal, cutoff_hz: float) -> Signal:
    """`highpass` of mono audio to single precision, in a tenth of the time.

    What it takes away is so smooth that, in each short row of samples, a few polynomials hold it.
    The filter then works on their coefficients, by matrix products.
    """
    basis, mixing = _row_filter(audio.rate, cutoff_hz)
    x, (width, order) = audio.samples, basis.shape
    reach, rows = _REACH_ROWS * width, -(-len(x) // width)
    if len(x) <= reach:
        return highpass(audio, cutoff_hz)
    ends = 2 * x[0] - x[reach:0:-1], 2 * x[-1] - x[-2 : -reach - 2 : -1]  # as `highpass` pads
    wide = np.concatenate([ends[0], x, ends[1], np.zeros(-len(x) % width)], dtype=np.float32)
    table = wide.reshape(-1, width)
    around = sliding_window_view((table @ basis).ravel(), len(mixing))[::order]
    for first in range(0, rows, _ROWS_AT_ONCE):
        low = np.ascontiguousarray(around[first : first + _ROWS_AT_ONCE]) @ mixing @ basis.T
        table[_REACH_ROWS + first :][: len(low)] -= low
    return audio.with_samples(wide[reach : reach + len(x)])


@cache
def _row_filter(rate: float, cutoff_hz: float) -> tuple[Array, Array]:
    """Orthonormal polynomials, and the low-pass from the coefficients around a row to its own."""
    width = round(0.8 * rate / cutoff_hz)
    basis = np.linalg.qr(chebvander(np.linspace(-1, 1, width), _ORDER - 1))[0]
    ratio = np.tan(np.pi * np.fft.rfftfreq(64 * width)) / np.tan(np.pi * cutoff_hz / rate)
    response = np.fft.irfft(1 / (1 + ratio**8))  # of the bilinear transform's Butterworth, squared
    lags = np.subtract.outer(np.arange(width), np.arange(width))
    rows = range(-_REACH_ROWS, _REACH_ROWS + 1)
    mixing = np.concatenate([basis.T @ response[lags + row * width] @ basis for row in rows])
    return basis.astype(np.float32), mixing.astype(np.float32)


def lowpass(signal: Signal, cutoff_hz: float, order: int = 4) -> Signal:
    """The gain of a Butterworth run both ways, for slow one-channel signals. Gaps stay gaps."""
    gaps = np.isnan(signal.samples)
    if gaps.all():
        return signal
    filled = signal.samples.astype(float)
    if gaps.any():
        filled[gaps] = np.interp(np.flatnonzero(gaps), np.flatnonzero(~gaps), filled[~gaps])
    # Mirrored until the response has died away, so that neither end leaks into the other, and on
    # to a length that the FFT is quick at.
    margin = min(_reach(signal.rate, cutoff_hz), 8 * len(signal))
    size = 1 << (len(signal) + 2 * margin - 1).bit_length()
    spectrum = np.fft.rfft(np.pad(filled, (margin, size - len(signal) - margin), "symmetric"))
    ratio = np.fft.rfftfreq(size, 1 / signal.rate) / cutoff_hz
    smooth = np.fft.irfft(spectrum / (1 + ratio ** (2 * order)))[margin : margin + len(signal)]
    return signal.with_samples(np.where(gaps, np.nan, smooth))


def remove_drift(signal: Signal, cutoff_hz: float) -> Signal:
    """Take out the straight trend, and then what is slower than `cutoff_hz`."""
    known = ~np.isnan(signal.samples)
    if known.sum() < 2:
        return signal
    steps = np.arange(len(signal))
    trend = np.polyval(np.polyfit(steps[known], signal.samples[known], 1), steps)
    level = signal.with_samples(signal.samples - trend)
    return level.with_samples(level.samples - lowpass(level, cutoff_hz, order=2).samples)


def on_clock(signal: Signal, rate: float, cutoff_hz: float) -> Signal:
    """A slow signal, low-passed and sampled at the multiples of `1 / rate`."""
    times = clock(signal.start_s, signal.end_s, rate)
    factor = int(signal.rate // (8 * rate))
    if factor > 1 and len(signal) >= factor:
        # Belts are often stored at audio rates; means of blocks shrink them cheaply.
        blocks = signal.samples[: len(signal) // factor * factor].reshape(-1, factor)
        centre_s = signal.start_s + (factor - 1) / 2 / signal.rate
        signal = Signal(blocks.mean(axis=1, dtype=float), signal.rate / factor, centre_s)
    samples = lowpass(signal, min(cutoff_hz, 0.4 * rate)).at(times, hold=True)
    return Signal(samples, rate, times[0] if len(times) else signal.start_s)


def standardised(samples: Array) -> Array:
    """Mean 0 and standard deviation 1, gaps aside. A flat signal becomes zeros."""
    known = samples[~np.isnan(samples)].astype(float)
    if not len(known):
        return samples
    return np.asarray((samples - known.mean()) / (known.std() if np.ptp(known) else np.inf))
