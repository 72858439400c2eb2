"""Transformer layers of Whisper's frozen encoder: (frames, layers, width) as float16."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from breathline.dsp.signal import Signal
from breathline.features.encoders import stored
from breathline.io.stored import damaged
from breathline.options import Count, Literal, NonNegative, Positive

if TYPE_CHECKING:  # it imports torch, which checking a config can do without
    from breathline.features.encoders.encoder import Encoder

WEIGHT_KEYS = ("weights", "revision")


@dataclass(frozen=True)
class Options:
    weights: str = "openai/whisper-base"
    """A Hugging Face name, or such a model's folder."""
    revision: str | None = None
    """A branch, tag or commit of that name."""
    layers: tuple[Count, ...] = (4,)
    """Transformer layers, counted from 1. All come from one pass."""
    chunk_s: Positive = 28
    """Length of a piece. With its context it is at most 30 s, and it costs as much as 30 s."""
    context_s: NonNegative = 1
    """Further audio on both sides of a piece, whose frames are dropped."""
    normalise: bool = True
    """Bring each recording to one level, so that the microphone's gain is no feature."""
    unfiltered: bool = True
    """Hear the audio without the corpus's `highpass_hz`, as the encoder did in training."""
    precision: Literal["auto", "float32", "bfloat16"] = "auto"
    """Of the matrix products. `auto` takes what this processor is fast at, and float32 on a GPU."""


def write_weights(options: Options, path: Path) -> None:
    from breathline.features.encoders.published import write_published

    write_published(options.weights, options.revision, "whisper", path)


def load(options: Options, path: Path) -> "Encoder":
    from breathline.features.encoders.encoder import Encoder

    layout = stored.read_layout(path)
    if layout is None or layout.family != "whisper":
        raise damaged(path, "it holds no encoder of Whisper")
    stored.require_commit(layout, options.revision, path)
    return Encoder(layout, path, options.layers, options.precision)


def extract(audio: Signal, options: Options, encoder: "Encoder") -> Iterator[Signal]:
    return encoder.features(audio, options.chunk_s, options.context_s, options.normalise)
