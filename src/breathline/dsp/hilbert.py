"""Instantaneous magnitude, frequency and phase of intrinsic mode functions."""

import numpy as np
from scipy import fft

from breathline.dsp.sifting import flatten_envelope
from breathline.dsp.signal import Array

QUANTITIES = ("magnitude", "frequency", "phase")


def normalised(imfs: Array, rounds: int = 5, tolerance: float = 1e-3) -> Array:
    """(imfs, samples): each IMF's carrier, within -1 and 1, after Huang et al. (2009).

    Each is divided by the spline through the peaks of its absolute value, up to `rounds` times.
    """
    carriers = np.array(imfs, dtype=np.float64, order="C")
    for carrier in carriers:
        if peak := np.abs(carrier).max(initial=0):
            carrier /= peak
            flatten_envelope(carrier, rounds, tolerance)
    return np.asarray(np.clip(carriers, -1, 1, out=carriers))


def instantaneous(imfs: Array, rate: float, step: int = 1) -> Array:
    """(3, imfs, steps) of float32: magnitude, frequency in Hz and unwrapped phase in radians.

    All three are taken at the full rate and reported at every `step`th sample, so a long step does
    not alias the frequency or lose turns of the phase. A row of zeros gives zeros.
    """
    real = np.asarray(imfs, dtype=np.float32)
    count = real.shape[1]
    size = fft.next_fast_len(count, real=True)
    imaginary = fft.irfft(fft.rfft(real, size) * np.complex64(-1j), size)[:, :count]

    def analytic(at: Array) -> Array:
        # Adding zero turns -0.0, whose angle is not 0, into 0.0.
        return np.asarray(real[:, at] + np.complex64(1j) * imaginary[:, at] + 0)

    kept = np.arange(0, count, step)
    here = analytic(kept)
    earlier = np.maximum(np.minimum(kept, count - 2), 0)
    advance = analytic(np.minimum(earlier + 1, count - 1)) * analytic(earlier).conj() + 0
    phase = np.angle(here) + 2 * np.pi * _turns(real, imaginary)[:, kept]
    return np.stack([np.abs(here), np.angle(advance) * rate / (2 * np.pi), phase], dtype=np.float32)


def _turns(real: Array, imaginary: Array) -> Array:
    """Net crossings of the negative real axis so far: unwrapping, without an angle per sample."""
    crossing = np.diff((imaginary < 0).view(np.int8))
    anticlockwise = real[:, :-1] * imaginary[:, 1:] > imaginary[:, :-1] * real[:, 1:]
    turns = np.zeros(real.shape, np.int32)
    np.cumsum(crossing * ((crossing > 0) == anticlockwise), axis=1, out=turns[:, 1:])
    return turns


def hilbert_spectrum(magnitude: Array, frequency_hz: Array, edges_hz: Array, columns: int) -> Array:
    """(bands, columns): mean power of the IMFs, (imfs, steps), by time and frequency."""
    steps = magnitude.shape[1]
    column = np.broadcast_to(np.arange(steps) * columns // steps, magnitude.shape)
    power = np.histogram2d(
        frequency_hz.ravel(),
        column.ravel(),
        [edges_hz, np.arange(columns + 1)],
        weights=magnitude.ravel() ** 2 / 2,
    )[0]
    return np.asarray(power / np.maximum(np.bincount(column[0], minlength=columns), 1))
