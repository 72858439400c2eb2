"""Transformer layers of a frozen wav2vec2, HuBERT or WavLM: (frames, layers, width) as float16."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from breathline.corpora.manifest import user_path
from breathline.dsp.signal import Signal
from breathline.features.encoders import stored
from breathline.features.encoders.names import names_a_file, names_a_hub_model
from breathline.options import Count, Literal, NonNegative, Positive, Settings, Whole

if TYPE_CHECKING:  # these import torch, which checking a config can do without
    from breathline.features.encoders.bundles import Origin
    from breathline.features.encoders.encoder import Encoder

WEIGHT_KEYS = ("weights", "revision", "architecture", "width", "seed", "mirror")

_FIRST_KEYS = {"architecture", "width", "seed", "mirror", "layers", "chunk_s", "context_s"}
_BEFORE_THEY_WERE_KEYS = {"normalise": False, "unfiltered": False, "precision": "float32"}


@dataclass(frozen=True)
class Options:
    weights: str = "WAV2VEC2_BASE"
    """A Hugging Face name such as `facebook/wav2vec2-base-960h`, or such a model's folder; the name
    of a torchaudio bundle, or the path of its file; or `untrained`, for random weights."""
    architecture: str = "WAV2VEC2_BASE"
    """The bundle whose layout a file, or untrained weights, has."""
    width: Count | None = None
    """Narrow that layout to this many dimensions, a multiple of 16."""
    seed: Whole = 0
    """For untrained weights."""
    mirror: str = "https://download.pytorch.org/torchaudio/models"
    """Where bundles are downloaded from."""
    layers: tuple[Count, ...] = (4,)
    """Transformer layers, counted from 1. All come from one pass."""
    chunk_s: Positive = 20
    """Audio goes through the encoder in pieces of this length."""
    context_s: NonNegative = 1
    """Further audio on both sides of a piece, whose frames are dropped."""
    revision: str | None = None
    """A branch, tag or commit of a Hugging Face name."""
    normalise: bool = True
    """Bring each recording to the level that the encoder was trained on. False passes each piece
    on as torchaudio would."""
    unfiltered: bool = True
    """Hear the audio without the corpus's `highpass_hz`, as the encoder did in training."""
    precision: Literal["auto", "float32", "bfloat16", "int8"] = "auto"
    """Of the matrix products. `auto` takes what this processor is fast at, and float32 on a GPU."""


def completed(settings: Settings) -> Settings:
    """A saved model has every key of its time. One without the later keys was trained without."""
    is_saved = settings.keys() >= _FIRST_KEYS and "normalise" not in settings
    return {**_BEFORE_THEY_WERE_KEYS, **settings} if is_saved else settings


def _source(options: Options) -> "Origin":
    from breathline.features.encoders.bundles import Origin

    return Origin(
        options.weights, options.architecture, options.width, options.seed, options.mirror
    )


def write_weights(options: Options, path: Path) -> None:
    from breathline.features.encoders.bundles import read_bundle
    from breathline.features.encoders.published import write_published

    weights = options.weights
    if names_a_hub_model(weights) or (names_a_file(weights) and user_path(weights).is_dir()):
        write_published(weights, options.revision, "wav2vec2", path)
    else:
        stored.write_encoder(path, *read_bundle(_source(options)))


def load(options: Options, path: Path) -> "Encoder":
    from breathline.features.encoders.encoder import Encoder

    layout = stored.read_layout(path) or _source(options).layout()
    stored.require_commit(layout, options.revision, path)
    return Encoder(layout, path, options.layers, options.precision)


def extract(audio: Signal, options: Options, encoder: "Encoder") -> Iterator[Signal]:
    return encoder.features(audio, options.chunk_s, options.context_s, options.normalise)
