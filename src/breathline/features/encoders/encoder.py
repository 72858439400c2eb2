"""One pass of a frozen encoder over a recording of any length."""

import logging
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from breathline.dsp.resample import resample
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.features.encoders import networks, precision
from breathline.features.encoders.layout import Layout
from breathline.features.encoders.levels import levelled, piece_as_recorded
from breathline.features.encoders.mel_input import MelInput
from breathline.features.encoders.probe import probe
from breathline.features.encoders.waveform_input import WaveformInput
from breathline.hardware import device
from breathline.io.mapped import release_pages

log = logging.getLogger(__name__)

# For `precision: auto` to keep to 8 bits. The probe is harder on wav2vec2-base than speech is.
_LEAST_COSINE = 0.9
_LARGEST = float(np.finfo(np.float16).max)


class Encoder:
    """An encoder cut off after the deepest layer that is asked for."""

    def __init__(self, layout: Layout, path: Path, layers: Sequence[int], arithmetic: str) -> None:
        if not layers:
            raise InputError("`layers` is empty. List at least one transformer layer.")
        if max(layers) > layout.depth:
            raise InputError(
                f"`layers` asks for {max(layers)}, but this encoder has {layout.depth}."
            )
        self.layout, self.layers = layout, layers
        self.device = device()
        self._load(path, precision.resolved(arithmetic, self.device, layout))
        if self.precision == "int8" and self._quantise() < _LEAST_COSINE and arithmetic == "auto":
            self._load(path, "float32")
        log.info("precision: %s", self.precision)

    def _load(self, path: Path, arithmetic: str) -> None:
        network = networks.load(self.layout, path, max(self.layers)).to(self.device)
        self.precision, self._transformer = arithmetic, network.encoder.transformer
        precision.replace_products(self._transformer.layers, arithmetic)
        self.input = (
            MelInput(network, self.layout)
            if self.layout.family == "whisper"
            else WaveformInput(network, self.layout, arithmetic)
        )

    def _quantise(self) -> float:
        """Returns the worst layer's mean cosine with its exact features, on the probe."""
        sound = probe(self.layout.rate_hz)
        count = self.input.count(len(sound))

        def heard() -> Tensor:
            return self.hidden(self.listen(sound, True)(0, count)[:count]).float()

        exact = heard()
        for module in (*self.input.modules(), *self._transformer.modules()):
            if isinstance(module, precision.Int8Product) and hasattr(module, "weight"):
                module.quantise()
        return float(torch.cosine_similarity(exact, heard(), dim=2).mean(0).min())

    def features(
        self, audio: Signal, chunk_s: float, context_s: float, normalise: bool
    ) -> Iterator[Signal]:
        """Consecutive pieces of (frames, layers, width) as float16.

        They are cut by frame number, so the frame that each one loses at its end never adds up.
        """
        audio = resample(audio.mono(), self.layout.rate_hz)
        framing, total = self.input.framing, self.input.count(len(audio))
        step = max(round(chunk_s * audio.rate / framing.hop), 1)
        context = round(context_s * audio.rate / framing.hop)
        if most := self.layout.positions:
            if step + 2 * context > most:
                raise InputError(
                    f"Whisper hears {most * framing.hop / audio.rate:g} s at most. Lower "
                    "`chunk_s`, so that it fits with `context_s` on both sides."
                )
            step = most if total <= most and step + 2 * context == most else step
        frames_of = self.listen(audio, normalise)
        for first in range(0, total, step):
            last = min(first + step, total)
            low, high = max(first - context, 0), min(last + context, total)
            frames = self.hidden(frames_of(low, high))[first - low : last - low]
            release_pages()
            yield framing.place(frames.cpu().numpy(), audio, first)

    def listen(self, audio: Signal, normalise: bool) -> Callable[[int, int], Tensor]:
        """A function from a range of frames to the input of the first transformer layer."""
        if normalise:
            return self.input.listen(levelled(audio, self.layout.standardised))
        framing, total = self.input.framing, self.input.count(len(audio))

        def on_its_own(low: int, high: int) -> Tensor:
            # The samples after the last frame still count in the encoder's own normalisation.
            end = None if high == total else (high - 1) * framing.hop + framing.window
            piece = audio.with_samples(audio.samples[low * framing.hop : end])
            sound = piece_as_recorded(piece, self.layout.standardised)
            return self.input.listen(sound)(0, high - low)

        return on_its_own

    @torch.inference_mode()
    def hidden(self, x: Tensor) -> Tensor:
        """(frames, layers, width) as float16, from (frames, width)."""
        x, position_bias, kept = x[None], None, {}
        for number, layer in enumerate(self._transformer.layers, 1):
            x, position_bias = layer(x, position_bias=position_bias)
            if number == self.layout.depth and self.layout.final_norm:
                x = self._transformer.layer_norm(x)
            if number in self.layers:
                kept[number] = x[0].clamp(-_LARGEST, _LARGEST).half()
        return torch.stack([kept[number] for number in self.layers], 1)
