"""Change of sample rate that keeps every event at its time."""

from collections.abc import Iterable, Iterator

import numpy as np
import soxr

from breathline.dsp.blockwise import with_last
from breathline.dsp.signal import Signal


def resample(signal: Signal, rate: float) -> Signal:
    """Band-limited resampling of gapless audio, (samples,) or (samples, channels), to float32."""
    if signal.rate == rate:
        return signal
    samples = np.ascontiguousarray(signal.samples, dtype=np.float32)
    return Signal(soxr.resample(samples, signal.rate, rate), rate, signal.start_s)


def resample_blocks(blocks: Iterable[Signal], rate: float) -> Iterator[Signal]:
    """`resample` for consecutive blocks: one out for each one in."""
    stream, start_s, done = None, 0.0, 0
    for block, is_last in with_last(blocks):
        if block.rate == rate:
            yield block
            continue
        if stream is None:
            channels = block.samples.shape[1] if block.samples.ndim > 1 else 1
            stream = soxr.ResampleStream(block.rate, rate, channels, dtype="float32")
            start_s = block.start_s
        samples = stream.resample_chunk(np.ascontiguousarray(block.samples, np.float32), is_last)
        yield Signal(samples, rate, start_s + done / rate)
        done += len(samples)
