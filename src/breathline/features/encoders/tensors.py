"""Read a published file of weights as plain tensors, so that no code in it can run."""

import pickle
from pathlib import Path

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file

from breathline.errors import InputError

Tensors = dict[str, torch.Tensor]

_WEIGHT_NORM = {
    "weight_g": "parametrizations.weight.original0",
    "weight_v": "parametrizations.weight.original1",
}
_UNREADABLE = (pickle.UnpicklingError, SafetensorError, RuntimeError, EOFError, LookupError)


def read_published(file: Path) -> Tensors:
    """The two halves of a weight norm get the names that torch gives them today."""
    try:
        if file.suffix == ".safetensors":
            state = load_file(file)
        else:
            state = torch.load(file, map_location="cpu", weights_only=True)
    except (*_UNREADABLE, OSError, ValueError):
        state = None
    if not isinstance(state, dict) or not all(map(torch.is_tensor, state.values())):
        raise InputError(
            f"{file} is damaged, or holds more than named tensors, which could run code. Use the "
            "file that torchaudio or Hugging Face publishes, not a training checkpoint or a Git "
            "LFS pointer."
        )
    return {_current(str(name)): value for name, value in state.items()}


def _current(name: str) -> str:
    module, dot, last = name.rpartition(".")
    return module + dot + _WEIGHT_NORM.get(last, last)


def fitted_to(network: torch.nn.Module, tensors: Tensors, refusal: str) -> Tensors:
    """The tensors that `network` needs, as float32. `refusal` words the `{cause}` of a misfit."""
    needed = network.state_dict()
    for name, slot in needed.items():
        if name not in tensors:
            cause = f"it lacks {name}"
        elif tensors[name].shape != slot.shape:
            cause = f"{name} has the shape {list(tensors[name].shape)}, not {list(slot.shape)}"
        elif not tensors[name].is_floating_point() or not tensors[name].isfinite().all():
            cause = f"{name} is quantised or not finite"
        else:
            continue
        raise InputError(refusal.replace("{cause}", cause))
    return {name: tensors[name].float() for name in needed}
