"""The state of a training run after an epoch, so that a killed job can go on from there."""

import json
import logging
import zlib
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from safetensors.torch import save
from torch import nn

from breathline.errors import InputError
from breathline.io.atomic import atomic
from breathline.io.stored import FORMAT_VERSION, check_version

log = logging.getLogger(__name__)
Weights = dict[str, torch.Tensor]


@dataclass
class Progress:
    history: list[dict[str, Any]] = field(default_factory=list)
    best_epoch: int = 0
    """Counted from 1; 0 before the first."""
    halved_at: list[int] = field(default_factory=list)


def snapshot(network: nn.Module) -> Weights:
    return {name: value.detach().cpu().clone() for name, value in network.state_dict().items()}


def _checksum(tensors: Weights, progress: str) -> str:
    crc = zlib.crc32(progress.encode())
    for name in sorted(tensors):
        values = tensors[name].numpy()
        crc = zlib.crc32(f"{name} {values.dtype.str} {values.shape}".encode(), crc)
        crc = zlib.crc32(values.tobytes(), crc)
    return str(crc)


def write_checkpoint(
    path: Path, network: nn.Module, optimizer: torch.optim.Optimizer, best: Weights, done: Progress
) -> None:
    groups = {"network": snapshot(network), "best": best, **optimizer.state_dict()["state"]}
    tensors = {
        f"{group}/{name}": value.detach().cpu().contiguous()
        for group, values in groups.items()
        for name, value in values.items()
    }
    progress = json.dumps(asdict(done))
    header = {
        "format_version": str(FORMAT_VERSION),
        "progress": progress,
        "crc32": _checksum(tensors, progress),
    }
    with atomic(path) as partial:
        partial.write_bytes(save(tensors, header))


def resume(
    path: Path, network: nn.Module, optimizer: torch.optim.Optimizer
) -> tuple[Weights, Progress]:
    """Load a checkpoint into the network and optimiser. Without a sound one, start afresh."""
    if not path.exists():
        return {}, Progress()
    try:
        with safe_open(path, "pt") as file:
            header = file.metadata()
            check_version(path, {"format_version": int(header["format_version"])})
            tensors = {name: file.get_tensor(name) for name in file.keys()}  # noqa: SIM118
        if header["crc32"] != _checksum(tensors, header["progress"]):
            raise ValueError("its checksum is wrong")
        progress = Progress(**json.loads(header["progress"]))
    except InputError:
        raise
    except (SafetensorError, ValueError, KeyError, TypeError) as error:
        log.warning("%s is damaged (%s); training starts again", path, error)
        return {}, Progress()
    groups: dict[str, Weights] = {}
    for key, value in tensors.items():
        group, name = key.split("/", 1)
        groups.setdefault(group, {})[name] = value.clone()
    network.load_state_dict(groups.pop("network"))
    best = groups.pop("best")
    state = {int(number): values for number, values in groups.items()}
    optimizer.load_state_dict({**optimizer.state_dict(), "state": state})
    log.info("resuming after epoch %d", len(progress.history))
    return best, progress
