"""A fixed sound with the spectra and levels of speech, on which 8-bit products are set up."""

import numpy as np

from breathline.dsp.signal import Signal

_PARTS = 20
_PART_S = 0.1


def probe(rate_hz: int) -> Signal:
    """Quiet noise and loud pulse trains in turn, each through a random filter."""
    rng, length = np.random.default_rng(0), round(_PART_S * rate_hz)
    hz = np.fft.rfftfreq(length, 1 / rate_hz)
    parts = []
    for i in range(_PARTS):
        source, is_voiced = rng.standard_normal(length), i % 2
        if is_voiced:
            source = 0.02 * source + (np.arange(length) % rng.integers(60, 180) == 0)
        gain_db = np.interp(hz, np.linspace(0, hz[-1], 17), rng.normal(0, 8, 17))
        gain_db -= (12 if i % 4 else 0) * np.log2(1 + hz / 500)
        part = np.fft.irfft(np.fft.rfft(source) * 10 ** (gain_db / 20), length)
        level_db = rng.uniform(-15 if is_voiced else -40, 0)
        parts.append(part / part.std() * 10 ** (level_db / 20))
    return Signal(np.concatenate(parts).astype(np.float32), rate_hz)
