"""Pre-trained speech encoders from torchaudio: their layouts, their weights, and one pass.

torchaudio's own `get_model` unpickles a download and builds every layer. Here weights are fetched
once, stored as safetensors, and loaded only as deep as needed. A bundle keeps its layout in
attributes that start with `_`; tests/representations/ holds our use of them equal to `get_model`.
"""

import os
import pickle
import shutil
import urllib.request
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from http.client import HTTPException
from pathlib import Path
from typing import Any

import numpy as np
import torch
import torchaudio
from safetensors import SafetensorError, safe_open
from safetensors.torch import load_file, save_file

from breathline.corpora.manifest import user_path
from breathline.dsp.signal import Array, Framing
from breathline.errors import InputError
from breathline.hardware import device_name
from breathline.io.atomic import atomic
from breathline.io.stored import FORMAT_VERSION, check_version, damaged
from breathline.options import names_a_file

_TIMEOUT_S = 60


@dataclass(frozen=True)
class Source:
    """Where weights come from; see the `wav2vec2` extractor's options."""

    weights: str
    architecture: str
    width: int | None
    seed: int
    mirror: str

    @property
    def is_file(self) -> bool:
        return names_a_file(self.weights)

    @property
    def bundle(self) -> Any:
        name = self.architecture if self.is_file or self.weights == "untrained" else self.weights
        bundle = getattr(torchaudio.pipelines, name, None)
        if not isinstance(bundle, torchaudio.pipelines.Wav2Vec2Bundle):
            raise InputError(
                f"{name!r} is no wav2vec2, HuBERT or WavLM bundle of torchaudio. Set `weights` "
                "to one such as WAV2VEC2_BASE or WAVLM_BASE, to a file, or to `untrained`."
            )
        return bundle

    def layout(self) -> dict[str, Any]:
        layout = self.bundle._params | {"aux_num_out": None}  # no use for a recogniser's head
        if self.width is None:
            return dict(layout)
        if self.width % 16:
            raise InputError(f"`width: {self.width}` must be a multiple of 16.")
        blocks = [(self.width // 2, k, s) for _, k, s in layout["extractor_conv_layer_config"]]
        return dict(
            layout,
            extractor_conv_layer_config=blocks,
            encoder_embed_dim=self.width,
            encoder_num_heads=max(self.width // 64, 1) if self.width % 64 == 0 else 1,
            encoder_ff_interm_features=4 * self.width,
        )

    def build(self, depth: int | None = None) -> torch.nn.Module:
        layout = self.layout()
        if depth is not None:
            if depth > layout["encoder_num_layers"]:
                most = layout["encoder_num_layers"]
                raise InputError(f"`layers` asks for {depth}, but this encoder has {most}.")
            layout["encoder_num_layers"] = depth
        is_wavlm = self.bundle._model_type == "WavLM"
        factory = torchaudio.models.wavlm_model if is_wavlm else torchaudio.models.wav2vec2_model
        model: torch.nn.Module = factory(**layout)
        return model


def write_weights(source: Source, path: Path) -> None:
    """Store checked weights at `path`. Random ones come only from `weights: untrained`."""
    torch.manual_seed(source.seed)
    model = source.build()
    if source.weights != "untrained":
        file = user_path(source.weights) if source.is_file else _downloaded(source)
        state = {name: value for name, value in _read(file).items() if not name.startswith("aux.")}
        try:
            model.load_state_dict(state)
        except RuntimeError as error:
            cause = " ".join(str(error).split())[:300]
            raise InputError(
                f"{file} does not have the layout of the encoder: {cause}... "
                "Use torchaudio's own file, and name its bundle under `architecture`."
            ) from None
    tensors = {name: value.contiguous() for name, value in model.state_dict().items()}
    with atomic(path) as partial:
        save_file(tensors, partial, {"format_version": str(FORMAT_VERSION)})


def _downloaded(source: Source) -> Path:
    """The bundle's file in torch's own cache, which torchaudio shares."""
    address = source.bundle._path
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
        _read(partial)  # a proxy's error page must not enter the cache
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


def _read(file: Path) -> dict[str, torch.Tensor]:
    try:
        if file.suffix == ".safetensors":
            return load_file(file)
        state = torch.load(file, map_location="cpu", weights_only=True)
    except (pickle.UnpicklingError, SafetensorError, RuntimeError, EOFError, LookupError, OSError):
        state = None
    if not isinstance(state, dict) or not all(map(torch.is_tensor, state.values())):
        raise InputError(
            f"{file} is damaged, or holds more than named tensors, which could run code. "
            "Use the file that torchaudio publishes, not a fairseq training checkpoint."
        )
    return state


class Encoder:
    """An encoder cut off after the deepest layer that is asked for."""

    def __init__(self, source: Source, path: Path, layers: Sequence[int]) -> None:
        if not layers:
            raise InputError("`layers` is empty. List at least one transformer layer.")
        self.layers, self.rate = layers, source.bundle.sample_rate
        self._normalises = source.bundle._normalize_waveform
        blocks = source.layout()["extractor_conv_layer_config"]
        self.framing = reduce(Framing.then, [Framing(kernel, hop) for _, kernel, hop in blocks])
        model = source.build(max(layers)).eval().requires_grad_(False)
        try:
            with safe_open(path, "pt") as file:
                check_version(path, {"format_version": int(file.metadata()["format_version"])})
                for name, value in model.state_dict().items():
                    value.copy_(file.get_tensor(name))
        except (SafetensorError, OSError, RuntimeError, KeyError, TypeError) as error:
            raise damaged(path, error) from None
        self._device = device_name(torch.cuda.is_available())
        self.model: Any = model.to(self._device)

    def __call__(self, samples: Array) -> Array:
        """(frames, layers, width) for mono samples."""
        with torch.inference_mode():
            x = torch.from_numpy(samples).to(self._device)[None]
            if self._normalises:
                x = torch.nn.functional.layer_norm(x, x.shape)
            outputs, _ = self.model.extract_features(x)
            return np.asarray(
                torch.stack([outputs[n - 1][0] for n in self.layers], 1).cpu().numpy()
            )
