"""Encoders in torchaudio's own layouts: a bundle to download, its file, or untrained weights."""

import os
import shutil
import urllib.request
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from typing import Any

import torch
import torchaudio

from breathline.corpora.manifest import user_path
from breathline.errors import InputError
from breathline.features.encoders import networks
from breathline.features.encoders.layout import Layout
from breathline.features.encoders.names import UNTRAINED, names_a_file
from breathline.features.encoders.tensors import Tensors, fitted_to, read_published
from breathline.torch_internals import bundle_facts

_TIMEOUT_S = 60


@dataclass(frozen=True)
class Origin:
    """Where weights come from; see the `wav2vec2` extractor's options."""

    weights: str
    architecture: str
    width: int | None
    seed: int
    mirror: str

    @property
    def is_bundle(self) -> bool:
        return (
            self.weights != UNTRAINED and "/" not in self.weights and not names_a_file(self.weights)
        )

    @property
    def bundle(self) -> Any:
        name = self.weights if self.is_bundle else self.architecture
        bundle = getattr(torchaudio.pipelines, name, None)
        if not isinstance(bundle, torchaudio.pipelines.Wav2Vec2Bundle):
            raise InputError(
                f"{name!r} is no wav2vec2, HuBERT or WavLM bundle of torchaudio. Set `weights` to "
                "one such as WAV2VEC2_BASE, to a Hugging Face name such as "
                "facebook/wav2vec2-base-960h, to a folder or a file, or to `untrained`."
            )
        return bundle

    def layout(self) -> Layout:
        facts = bundle_facts(self.bundle)
        # A recogniser's head is of no use here.
        sizes: dict[str, Any] = facts.sizes | {"aux_num_out": None}
        if self.width is not None:
            if self.width % 16:
                raise InputError(f"`width: {self.width}` must be a multiple of 16.")
            blocks = [(self.width // 2, k, s) for _, k, s in sizes["extractor_conv_layer_config"]]
            sizes |= {
                "extractor_conv_layer_config": blocks,
                "encoder_embed_dim": self.width,
                "encoder_num_heads": self.width // 64 if self.width % 64 == 0 else 1,
                "encoder_ff_interm_features": 4 * self.width,
            }
        return Layout(
            "wavlm" if facts.is_wavlm else "wav2vec2",
            sizes,
            rate_hz=int(self.bundle.sample_rate),
            standardised=facts.is_standardised,
        )


def read_bundle(source: Origin) -> tuple[Layout, Tensors]:
    """Random weights come only from `weights: untrained`."""
    if source.weights == UNTRAINED:
        torch.manual_seed(source.seed)
        return source.layout(), networks.build(source.layout()).state_dict()
    layout = source.layout()
    file = _downloaded(source) if source.is_bundle else user_path(source.weights)
    tensors = {k: v for k, v in read_published(file).items() if not k.startswith("aux.")}
    network = networks.outline(layout)
    refusal = (
        f"{file} does not have the layout of the encoder: {{cause}}. For a file of torchaudio, "
        "name its bundle under `architecture`. For one of Hugging Face, name its folder."
    )
    fitted = fitted_to(network, tensors, refusal)
    if spare := sorted(tensors.keys() - fitted.keys()):
        raise InputError(refusal.replace("{cause}", f"there is no place for {spare[0]}"))
    return layout, fitted


def _downloaded(source: Origin) -> Path:
    """The bundle's file in torch's own cache, which torchaudio shares."""
    address = bundle_facts(source.bundle).address
    url = address if address.startswith("https") else f"{source.mirror.rstrip('/')}/{address}"
    file = Path(torch.hub.get_dir(), "checkpoints", url.rsplit("/", 1)[1])
    if file.is_file():
        return file
    partial = file.with_suffix(f".{os.getpid()}.partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with urllib.request.urlopen(url, timeout=_TIMEOUT_S) as reply, partial.open("wb") as out:
            shutil.copyfileobj(reply, out)
            if out.tell() != int(reply.headers.get("Content-Length", out.tell())):
                raise OSError("the download broke off")
        read_published(partial)  # a proxy's error page must not enter the cache
        partial.replace(file)
    except (OSError, HTTPException, ValueError) as error:
        cause = "what came is no file of weights" if isinstance(error, InputError) else error
        raise InputError(
            f"The weights {source.weights} could not be downloaded ({cause}). Fetch {url} "
            f"elsewhere and put it at {file}, or anywhere and set `weights` to its path."
        ) from None
    finally:
        partial.unlink(missing_ok=True)
    return file
