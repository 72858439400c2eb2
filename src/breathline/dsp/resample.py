"""Change of sample rate that keeps every event at its time."""

import numpy as np
import soxr

from breathline.dsp.signal import Signal


def resample(signal: Signal, rate: float) -> Signal:
    """Band-limited resampling of gapless audio, (samples,) or (samples, channels), to float32."""
    if signal.rate == rate:
        return signal
    samples = np.ascontiguousarray(signal.samples, dtype=np.float32)
    return Signal(soxr.resample(samples, signal.rate, rate), rate, signal.start_s)
