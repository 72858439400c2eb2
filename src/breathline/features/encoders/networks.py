"""The modules of an encoder. torchaudio has them all, but for Whisper's two convolutions."""

from pathlib import Path
from typing import Any

import torch
from torch import nn

from breathline.features.encoders.layout import Layout
from breathline.features.encoders.stored import read_tensors
from breathline.io.stored import damaged


def build(layout: Layout, depth: int | None = None) -> Any:
    """With random weights, and only the lowest `depth` transformer layers."""
    from torchaudio import models  # a network that only reads cached features needs none of it

    factory = models.wavlm_model if layout.family == "wavlm" else models.wav2vec2_model
    network = factory(**layout.sizes | {"encoder_num_layers": depth or layout.depth})
    encoder = network.encoder
    if not layout.projection_norm:
        encoder.feature_projection.layer_norm = nn.Identity()
    if layout.family == "whisper":
        del network.feature_extractor, encoder.feature_projection
        del encoder.transformer.pos_conv_embed
        network.conv1 = nn.Conv1d(layout.bands, layout.width, 3, padding=1)
        network.conv2 = nn.Conv1d(layout.width, layout.width, 3, stride=2, padding=1)
        network.register_buffer("positions", torch.zeros(layout.positions, layout.width))
    for module in encoder.modules():
        if isinstance(module, nn.LayerNorm):
            module.eps = layout.norm_eps
    return network


def outline(layout: Layout, depth: int | None = None) -> Any:
    """Names and shapes alone, which take no memory and no time to fill."""
    with torch.device("meta"):
        return build(layout, depth)


def load(layout: Layout, path: Path, depth: int) -> Any:
    """Frozen, on the processor."""
    network = outline(layout, depth)
    try:
        network.load_state_dict(read_tensors(path, network.state_dict()), assign=True)
    except RuntimeError as error:
        raise damaged(path, " ".join(str(error).split())[:200]) from None
    return network.eval().requires_grad_(False)
