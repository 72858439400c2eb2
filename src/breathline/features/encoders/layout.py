"""All there is to know about an encoder, beside its tensors."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Layout:
    family: Literal["wav2vec2", "wavlm", "whisper"]
    """HuBERT is built as wav2vec2 is."""
    sizes: dict[str, Any]
    """The arguments of torchaudio's `wav2vec2_model` or `wavlm_model`."""
    rate_hz: int = 16000
    standardised: bool = False
    """Whether it was trained on audio of mean 0 and variance 1."""
    norm_eps: float = 1e-5
    projection_norm: bool = True
    """Whether a layer norm follows the convolutions."""
    final_norm: bool = False
    """Whether the last layer's features are taken after the encoder's closing layer norm."""
    bands: int = 0
    """Of Whisper's log-Mel input."""
    positions: int = 0
    """The frames that Whisper always hears at once."""
    commit: str | None = None
    """The resolved revision of a model from the hub."""

    @property
    def depth(self) -> int:
        return int(self.sizes["encoder_num_layers"])

    @property
    def width(self) -> int:
        return int(self.sizes["encoder_embed_dim"])
