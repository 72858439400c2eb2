"""Cut a recording into stretches of consecutive outputs, and join predicted ones again."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.models._geometry import Geometry
from breathline.training.inputs import Scaler, read_frames

_BATCH_VALUES = 1 << 20


@dataclass(frozen=True)
class StretchCutter:
    """A stretch is named by the input frame at which its first output lies."""

    geometry: Geometry
    scalers: Sequence[Scaler]
    outputs: int

    @property
    def span(self) -> int:
        """Input frames from one stretch to the next one that does not overlap it."""
        return self.outputs * self.geometry.framing.hop

    def _window_start(self, frame: int) -> int:
        return frame - round(self.geometry.position)

    def inputs(self, views: Sequence[Signal], frame: int) -> Array:
        """(frames, width): the windows of the stretch's outputs, and of the context around them."""
        framing, before, after = self.geometry.framing, self.geometry.before, self.geometry.after
        start = self._window_start(frame)
        last = start + (self.outputs + after - 1) * framing.hop + framing.window
        return read_frames(views, self.scalers, start - before * framing.hop, last)

    def times(self, lead: Signal, frame: int) -> Array:
        starts = self._window_start(frame) + np.arange(self.outputs) * self.geometry.framing.hop
        return np.asarray(lead.start_s + (starts + self.geometry.position) / lead.rate)

    @property
    def kept(self) -> slice:
        """The outputs that belong to the stretch and not to its context."""
        return slice(self.geometry.before, self.geometry.before + self.outputs)

    def tiling(self, lead: Signal) -> range:
        return range(0, len(lead), self.span)

    def draws(self, lead: Signal, rng: np.random.Generator) -> Array:
        """As many stretches as tile the recording, at random places. Its ends get their share."""
        room = max(len(lead) - self.span, 0)
        frames = rng.integers(-self.span // 4, room + self.span // 4 + 1, len(self.tiling(lead)))
        return np.asarray(frames.clip(0, room))

    def overlap_add(
        self,
        views: Sequence[Signal],
        network: Callable[[Array], Array],
        overlap: float,
        wanted_s: Array | None = None,
    ) -> Signal:
        """(outputs, columns) for the whole recording, averaged where stretches overlap.

        Stretches that touch none of the spans `wanted_s` are skipped, and what none covers is 0.
        """
        lead, hop = views[0], self.geometry.framing.hop
        count = math.ceil(len(lead) / hop)
        step = max(round(self.outputs * (1 - overlap)), 1)
        starts = np.arange(0, max(count - self.outputs, 0) + step, step)
        size = max(_BATCH_VALUES // (self.span * lead.samples.shape[1]), 1)
        total = cover = np.zeros((starts[-1] + self.outputs, 1), dtype=np.float32)
        if wanted_s is not None and len(wanted_s):
            first_s = self.times(lead, 0)[0] + starts[:, None] * hop / lead.rate
            last_s = first_s + self.span / lead.rate
            touches = ((first_s <= wanted_s[:, 1]) & (last_s >= wanted_s[:, 0])).any(axis=1)
            starts = starts[touches] if touches.any() else starts
        # Fading from one stretch into the next leaves no step where one ends.
        taper = np.hanning(self.outputs + 2)[1:-1, None].astype(np.float32)
        for first in range(0, len(starts), size):
            batch = starts[first : first + size].tolist()
            outputs = network(np.stack([self.inputs(views, start * hop) for start in batch]))
            if first == 0:
                total = np.zeros((len(cover), outputs.shape[2]), dtype=np.float32)
            for start, output in zip(batch, outputs, strict=True):
                total[start : start + self.outputs] += taper * output[self.kept]
                cover[start : start + self.outputs] += taper
        cover[cover == 0] = 1
        return Signal((total / cover)[:count], lead.rate / hop, self.times(lead, 0)[0])
