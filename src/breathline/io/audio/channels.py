"""The channels of an audio file: choosing one, and finding dead, inverted and clipped ones."""

from pathlib import Path

import numpy as np

from breathline.dsp.signal import Array, runs
from breathline.errors import InputError
from breathline.io.audio.stream import Stream

SIDES = {"left": 0, "right": 1}

_DEAD = 1e-3  # power, against the strongest channel
_INVERTED = -0.5  # correlation with the first live channel
_FULL_SCALE = 0.98  # the largest mu-law value is just above this
_CLIPPED_RUN = 3


def channel_index(path: Path, channel: int | str | None, count: int) -> int:
    text = str(channel).removesuffix(".0")
    index = int(text) if text.isdecimal() else SIDES.get(text, count)
    if index >= count:
        choice = "0" if count == 1 else f"a number from 0 to {count - 1}, left or right"
        raise InputError(
            f"{path}: has no channel {channel!r}. It has {count}, counted from 0: "
            f"set audio_channel to {choice}."
        )
    return index


class ChannelMeter:
    """Running measurements of the channels in `used`."""

    def __init__(self, stream: Stream, used: list[int]) -> None:
        self.rate, self.channels, self.used = stream.rate, stream.channels, used
        self.frames = 0
        self.broken = 0
        self._lossy = stream.lossy
        self._clipped = 0
        self._products = np.zeros((len(used), len(used)))

    def take(self, block: Array) -> Array:
        """Measure a block, and return its used channels with 0 for NaN and infinity."""
        if len(self.used) < self.channels:
            block = block[:, self.used]
        self.frames += len(block)
        peak = np.abs(block).max(initial=0)
        if not np.isfinite(peak):
            finite = np.isfinite(block)
            self.broken += int(np.count_nonzero(~finite))
            block = np.where(finite, block, np.float32(0))
        if not peak < _FULL_SCALE:
            self._clipped += sum(map(self._count_clipped, block.T))
        if len(self.used) > 1:
            # Differences, so that an offset or a belt in one channel does not count as sound.
            lag = max(self.rate // 8000, 1)
            change = np.subtract(block[lag:], block[:-lag], dtype=np.float64)
            self._products += change.T @ change
        return block

    def _count_clipped(self, samples: Array) -> int:
        if self._lossy:  # a codec ripples what was flat
            samples = np.clip(samples, -_FULL_SCALE, _FULL_SCALE)
        level = (np.abs(samples[1:]) >= _FULL_SCALE) & (samples[1:] == samples[:-1])
        lengths = np.diff(runs(level)) + 1
        return int(lengths[lengths >= _CLIPPED_RUN].sum())

    @property
    def clipped_share(self) -> float:
        return self._clipped / (self.frames * len(self.used))

    def mended_mix(self) -> tuple[Array, str] | None:
        """Weights for a mix and the reason for them, if a plain mean would lose sound."""
        power = np.diag(self._products)
        live = power > _DEAD * power.max()
        if not live.any():
            return None
        lead = int(np.argmax(live))
        inverted = live & (self._products[lead] < _INVERTED * np.sqrt(power * power[lead]))
        faults = [f"channel {i} has no sound and was left out" for i in np.flatnonzero(~live)]
        faults += [f"channel {i} is inverted and was turned over" for i in np.flatnonzero(inverted)]
        if not faults:
            return None
        note = f"{'; '.join(faults)} (counted from 0). Set audio_channel to choose one yourself."
        return np.where(inverted, -1, 1) * live / live.sum(), note
