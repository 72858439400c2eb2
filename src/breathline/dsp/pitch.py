"""Pitch and periodicity of a voice, by the YIN method of de Cheveigné and Kawahara."""

from functools import cache

import numpy as np
from scipy import fft

from breathline.dsp.signal import Array, Framing, Signal
from breathline.dsp.spectra import frame_blocks

VOICED = 0.5
"""The periodicity above which a frame counts as voiced. Noise stays near 0.2."""

_WINDOW_S = 0.03
_MARGIN = 0.1  # a dip this near the deepest wins if it comes first: the others are its multiples


def track_pitch(
    audio: Signal,
    hop_s: float = 0.01,
    lowest_hz: float = 60.0,
    highest_hz: float = 600.0,
) -> Signal:
    """(frames, 2): the pitch in Hz, and the periodicity from 0 (noise) to 1 (exact repetition).

    Every frame has a pitch, which means nothing where the periodicity is below `VOICED`.
    """
    shortest = max(int(audio.rate / highest_hz), 2)
    longest = int(audio.rate / lowest_hz) + 1
    window = round(_WINDOW_S * audio.rate) + longest + 1
    framing = Framing(window, max(round(hop_s * audio.rate), 1), window // 2)
    dips, done = np.ones((framing.count(len(audio)), 2)), 0
    for frames in frame_blocks(audio.samples, framing):
        dips[done : done + len(frames)] = _first_dip(_difference(frames, longest + 1), shortest)
        done += len(frames)
    period, depth = dips.T
    track = np.stack([audio.rate / period, np.clip(1 - depth, 0, 1)], axis=1)
    return framing.place(track.astype(np.float32), audio)


def _difference(frames: Array, lags: int) -> Array:
    """(frames, lags + 1): squared difference from a delayed copy, over its mean at lower lags."""
    frames = frames - frames.mean(axis=1, keepdims=True)
    width = frames.shape[1] - lags
    size = fft.next_fast_len(frames.shape[1], real=True)
    cross = fft.rfft(frames, size) * fft.rfft(frames[:, :width], size).conj()
    products = fft.irfft(cross, size)[:, : lags + 1]
    windows, means = _sums(width, lags)
    difference = np.maximum(frames**2 @ windows - 2 * products, 0)
    mean = difference @ means
    return np.asarray(np.divide(difference, mean, out=np.ones_like(mean), where=mean > 1e-12))


@cache
def _sums(width: int, lags: int) -> tuple[Array, Array]:
    """Running sums as matrices, which are quicker: over a window and its copy, and up to a lag."""
    sample, lag = np.arange(width + lags)[:, None], np.arange(lags + 1)
    windows = 1.0 * (sample < width) + ((sample >= lag) & (sample < lag + width))
    means = (lag[:, None] <= lag) / np.maximum(lag, 1)
    return windows.astype(np.float32), means.astype(np.float32)


def _first_dip(difference: Array, shortest: int) -> Array:
    """(frames, 2): the lag and depth of the dip that marks one period."""
    before, here = difference[:, shortest - 1 : -2], difference[:, shortest:-1]
    after = difference[:, shortest + 1 :]
    dips = np.where((here <= before) & (here <= after), here, np.inf)
    lag = np.argmax(dips <= dips.min(axis=1, keepdims=True) + _MARGIN, axis=1)
    rows = np.arange(len(lag))
    left, depth, right = before[rows, lag], dips[rows, lag], after[rows, lag]
    vertex = (left - right) / np.maximum(2 * (left - 2 * here[rows, lag] + right), 1e-9)
    return np.stack([shortest + lag + np.clip(vertex, -0.5, 0.5), np.minimum(depth, 1)], axis=1)
