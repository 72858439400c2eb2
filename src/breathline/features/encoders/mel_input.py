"""From samples to the input of Whisper's first transformer layer."""

from collections.abc import Callable
from typing import Any

import torch
import torchaudio
from torch import Tensor, nn
from torch.nn.functional import gelu

from breathline.dsp.signal import Framing
from breathline.features.encoders.layout import Layout
from breathline.features.encoders.levels import Sound

_WINDOW, _HOP = 400, 160
_RANGE = 8.0  # 80 dB


class MelInput(nn.Module):
    framing = Framing(_WINDOW + 1, 2 * _HOP, _WINDOW // 2)
    """Frame `i` is centred on sample `320 i`."""

    def __init__(self, network: Any, layout: Layout) -> None:
        super().__init__()
        self._network = network
        rate, device = layout.rate_hz, network.positions.device
        self._filters = torchaudio.functional.melscale_fbanks(
            _WINDOW // 2 + 1, 0, rate / 2, layout.bands, rate, "slaney", "slaney"
        ).T.to(device)

    def count(self, samples: int) -> int:
        return max(-(-samples // self.framing.hop), 1)

    def listen(self, sound: Sound) -> Callable[[int, int], Tensor]:
        """A function that gives (positions, width) for the frames from `low` up to `high`.

        Silence follows them, since Whisper has only ever heard 30 s at a time.
        """
        network, hop = self._network, self.framing.hop

        def frames(low: int, high: int) -> Tensor:
            silence = (len(network.positions) - (high - low)) * hop
            samples = nn.functional.pad(sound.read(low * hop, high * hop), (0, silence))
            x = gelu(network.conv2(gelu(network.conv1(self._log_mel(samples)))))
            return x.T + network.positions

        return frames

    def _log_mel(self, samples: Tensor) -> Tensor:
        spectra = torch.stft(
            samples, _WINDOW, _HOP, window=torch.hann_window(_WINDOW), return_complex=True
        )
        power = (spectra.real**2 + spectra.imag**2)[:, :-1].to(self._filters.device)
        bels = (self._filters @ power).clamp_min(1e-10).log10()
        return (torch.maximum(bels, bels.max() - _RANGE) + 4) / 4
