"""What a breathing network is built for, and where in time its outputs lie.

Such a network maps (batch, frames, width) to (batch, steps, outputs), and has a `geometry`.
"""

from dataclasses import dataclass

from breathline.dsp.signal import Framing


@dataclass(frozen=True)
class Geometry:
    framing: Framing
    """The input frames that each step is computed from, or that are new to it in a sequence."""
    position: float
    """The time that a step predicts, in frames from the start of its window."""
    before: int = 0
    """Steps that a sequence needs to settle, whose outputs are dropped."""
    after: int = 0
    """The same at its end, for a network that looks ahead."""


@dataclass(frozen=True)
class Shape:
    widths: tuple[int, ...]
    """Of each of the system's features, which lie side by side in a frame."""
    rate: float
    """Frames a second."""
    outputs: int
    window: int
    """Frames of context."""
    hop: int
    """Frames between outputs, for networks that are free to choose."""
    anchor: float = 1.0
    """The predicted time within the window: 0 is its start and 1 its end."""

    def windowed(self, framing: Framing) -> Geometry:
        return Geometry(framing, self.anchor * (framing.window - 1))

    def causal(self, hop: int) -> Geometry:
        """A sequence that has heard at least a window by the time of each output."""
        delay = (1 - self.anchor) * (self.window - 1)
        return Geometry(Framing(hop, hop), hop - 1 - delay, before=self.window // hop)
