"""Two LSTM layers over spectral frames (Nallanthighal et al., 2021)."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn
from torch.utils.checkpoint import checkpoint

from breathline.dsp.signal import Framing
from breathline.models._geometry import Shape
from breathline.options import Count, Literal

TASKS = ("breathing",)
DEFAULTS = {"features": "logmel40"}

_WINDOWS_AT_ONCE = 256


@dataclass(frozen=True)
class Options:
    hidden: Count = 128
    """Units of each layer."""
    layers: Count = 2
    """LSTM layers."""
    context: Literal["sequence", "window"] = "sequence"
    """`window` starts afresh for every output, as in the paper. `sequence` runs once over a
    stretch, after a lead-in of `window_s`."""
    stack: Count = 1
    """Frames that enter together in one step; more is faster."""


class Lstm(nn.Module):
    def __init__(self, options: Options, shape: Shape) -> None:
        super().__init__()
        self.stack, self.is_windowed = options.stack, options.context == "window"
        self.lstm = nn.LSTM(
            sum(shape.widths) * options.stack, options.hidden, options.layers, batch_first=True
        )
        self.head = nn.Linear(options.hidden, shape.outputs)
        self.hop_steps = max(round(shape.hop / options.stack), 1)
        self.window_steps = max(shape.window // options.stack, 1)
        hop = self.hop_steps * options.stack
        if self.is_windowed:
            self.geometry = shape.windowed(Framing(self.window_steps * options.stack, hop))
        else:
            self.geometry = shape.causal(hop)

    def forward(self, frames: Tensor) -> Tensor:
        steps = frames.reshape(len(frames), frames.shape[1] // self.stack, -1)
        if not self.is_windowed:
            return self.head(self.lstm(steps)[0][:, self.hop_steps - 1 :: self.hop_steps])
        windows = steps.unfold(1, self.window_steps, self.hop_steps).transpose(2, 3)
        # Keeping every window's activations would take gigabytes, so the backward pass redoes them.
        states = [
            checkpoint(self._last_state, some, use_reentrant=False)
            for stretch in windows
            for some in stretch.split(_WINDOWS_AT_ONCE)
        ]
        return self.head(torch.cat(states).unflatten(0, windows.shape[:2]))

    def _last_state(self, windows: Tensor) -> Tensor:
        return self.lstm(windows)[1][0][-1]


def build(options: Options, shape: Shape) -> nn.Module:
    return Lstm(options, shape)
