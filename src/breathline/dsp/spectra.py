"""Short-time power spectra, Mel bands and levels."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy import fft

from breathline.dsp.pauses import speech_level_db
from breathline.dsp.signal import Array, Framing, Signal, padded

FLOOR = 1e-10
"""Added to a power before its logarithm: 100 dB below full scale."""

LEVEL_FRAMES_S = (0.025, 0.01)
"""The window and hop of the levels from which pauses and the speech level are found."""

_DB_PER_NEPER = 10 / math.log(10)  # NumPy has vector code for the natural logarithm alone
_BANDS_AT_ONCE = 8
_BLOCK_FRAMES = 256  # small enough for a block's spectra to stay in the processor's cache


def centred_framing(rate: float, window_s: float, hop_s: float) -> Framing:
    """Frames centred on multiples of the hop: one second at 10 ms gives 101 of them."""
    window = max(round(window_s * rate), 1)
    return Framing(window, max(round(hop_s * rate), 1), window // 2)


def frame_blocks(samples: Array, framing: Framing) -> Iterator[Array]:
    """Every frame of mono audio, in blocks of (frames, window), so that memory stays level."""
    total = framing.count(len(samples))
    for first in range(0, total, _BLOCK_FRAMES):
        count = min(_BLOCK_FRAMES, total - first)
        start = first * framing.hop - framing.pad
        end = start + (count - 1) * framing.hop + framing.window
        is_inside = start >= 0 and end <= len(samples)
        block = samples[start:end] if is_inside else padded(samples, start, end)
        block = np.ascontiguousarray(block, dtype=np.float32)
        steps = framing.hop * block.itemsize, block.itemsize
        yield np.ndarray((count, framing.window), block.dtype, block, 0, steps)


def fft_size(window: int) -> int:
    return 1 << (window - 1).bit_length()


def power_spectrogram(
    audio: Signal, window_s: float = 0.025, hop_s: float = 0.01, bank: Array | None = None
) -> Signal:
    """(frames, bins) of Hamming-windowed power; or (frames, bands), given a (bins, bands) bank."""
    framing = centred_framing(audio.rate, window_s, hop_s)
    size = fft_size(framing.window)
    taper = np.hamming(framing.window).astype(np.float32)
    width = size // 2 + 1 if bank is None else bank.shape[1]
    out = np.empty((framing.count(len(audio)), width), dtype=np.float32)
    tapered, done = np.zeros((min(len(out), _BLOCK_FRAMES), size), dtype=np.float32), 0
    groups = [] if bank is None else list(_band_groups(bank))
    for frames in frame_blocks(audio.samples, framing):
        np.multiply(frames, taper, out=tapered[: len(frames), : framing.window])
        parts = fft.rfft(tapered[: len(frames)]).view(np.float32)
        parts *= parts
        rows = out[done : done + len(frames)]
        if bank is None:
            np.add(parts[:, ::2], parts[:, 1::2], out=rows)
        for bins, bands, weights in groups:
            np.matmul(parts[:, bins], weights, out=rows[:, bands])
        done += len(frames)
    return framing.place(out, audio)


def _band_groups(bank: Array) -> Iterator[tuple[slice, slice, Array]]:
    """A few bands at a time, with only the real and imaginary parts that they weigh."""
    for first in range(0, bank.shape[1], _BANDS_AT_ONCE):
        bands = slice(first, first + _BANDS_AT_ONCE)
        used = np.flatnonzero(bank[:, bands].any(axis=1))
        low, high = (used[0], used[-1] + 1) if len(used) else (0, 1)
        yield slice(2 * low, 2 * high), bands, np.repeat(bank[low:high, bands], 2, axis=0)


@lru_cache(maxsize=8)
def mel_bank(rate: float, size: int, bands: int) -> Array:
    """(bins, bands): triangles of height 1, evenly spaced on the HTK Mel scale up to Nyquist."""
    top_mel = 2595 * np.log10(1 + rate / 2 / 700)
    edges_hz = 700 * (10 ** (np.linspace(0, top_mel, bands + 2) / 2595) - 1)
    bins_hz = np.fft.rfftfreq(size, 1 / rate)
    triangles = [np.interp(bins_hz, edges_hz[i : i + 3], [0, 1, 0]) for i in range(bands)]
    return np.stack(triangles, axis=1).astype(np.float32)


def mel_power(audio: Signal, bands: int, window_s: float, hop_s: float) -> Signal:
    size = fft_size(centred_framing(audio.rate, window_s, hop_s).window)
    return power_spectrogram(audio, window_s, hop_s, mel_bank(audio.rate, size, bands))


def log_mel(audio: Signal, bands: int = 40, window_s: float = 0.025, hop_s: float = 0.01) -> Signal:
    """(frames, bands) of Mel power in dB."""
    mel = mel_power(audio, bands, window_s, hop_s)
    return mel.with_samples(decibels(mel.samples))


def decibels(power: Array) -> Array:
    raised = np.asarray(power + FLOOR)
    return np.multiply(np.log(raised, out=raised), _DB_PER_NEPER, out=raised)


def powers(levels_db: Array) -> Array:
    return np.asarray(np.exp(levels_db * (1 / _DB_PER_NEPER)))


def level_db(
    audio: Signal, window_s: float = LEVEL_FRAMES_S[0], hop_s: float = LEVEL_FRAMES_S[1]
) -> Signal:
    """(frames,) of mean square in dB, where a full-scale square wave is 0."""
    framing = centred_framing(audio.rate, window_s, hop_s)
    blocks = [np.einsum("ij,ij->i", f, f) for f in frame_blocks(audio.samples, framing)]
    power = np.concatenate([np.empty(0, np.float32), *blocks]) / framing.window
    return framing.place(decibels(power), audio)


def levelled(audio: Signal, target_db: float = -20.0) -> Signal:
    """Audio with its speech level at `target_db`, whatever the microphone's gain was."""
    return audio.with_samples(audio.samples * levelling_gain(level_db(audio.mono()), target_db))


def levelling_gain(levels: Signal, target_db: float = -20.0) -> np.float32:
    return np.float32(10 ** (min(target_db - speech_level_db(levels.samples), 60.0) / 20))
