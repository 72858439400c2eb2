"""The one training loop: seeds, early stopping, schedules, progress and resumption."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import numpy as np
import torch
from torch import nn

from breathline.dsp.signal import Array
from breathline.errors import InputError, TrainingError
from breathline.hardware import device
from breathline.io.mapped import release_pages
from breathline.options import pick
from breathline.seeds import digest, generator
from breathline.training.checkpoint import Progress, resume, snapshot, write_checkpoint
from breathline.training.fold import Fold
from breathline.training.saved import Fitted, SavedModel
from breathline.training.settings import Options

log = logging.getLogger(__name__)

Batch = tuple[Sequence[Array], Array]
"""The network's arguments, and the target."""
Loss = Callable[[Any, torch.Tensor], torch.Tensor]
Network = TypeVar("Network", bound=nn.Module)

_OPTIMIZERS: dict[str, Callable[..., torch.optim.Optimizer]] = {
    "adam": torch.optim.Adam,
    "adamw": torch.optim.AdamW,
    "nadam": torch.optim.NAdam,
    "adamax": torch.optim.Adamax,
    "sgd": partial(torch.optim.SGD, momentum=0.9),
    "sgd_plain": torch.optim.SGD,
    "nesterov": partial(torch.optim.SGD, momentum=0.9, nesterov=True),
    "rmsprop": torch.optim.RMSprop,
    "adagrad": torch.optim.Adagrad,
    "adadelta": torch.optim.Adadelta,
}


@contextmanager
def _without_subnormals() -> Iterator[None]:
    """Count the tiniest floats as zero: fading LSTM gradients slow a CPU down many times."""
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(False)


@_without_subnormals()
def fit(
    build: Callable[[], nn.Module],
    batches: Callable[[np.random.Generator], Iterable[Batch]],
    validation: Callable[[], Iterable[Batch]],
    loss: Loss,
    fold: Fold,
    part: str = "",
) -> Fitted:
    """Train the network that `build` makes, and return the weights of its `keep_epoch`.

    Every epoch is seeded afresh, so a resumed run ends exactly as an unbroken one. `part` tells
    apart the networks of a fold that trains several.
    """
    options = pick(Options, fold.settings)
    torch.manual_seed(_seed(fold.seed, part))
    network = build()
    if fold.start:
        _start_from(fold.start, network)
    network = network.to(device())
    optimizer = _OPTIMIZERS[options.optimizer](
        network.parameters(), lr=options.learning_rate, weight_decay=options.weight_decay
    )
    path = fold.checkpoints and fold.checkpoints / f"{digest(part)}.safetensors"
    best, done = resume(path, network, optimizer) if path else ({}, Progress())
    while (epoch := len(done.history)) < min(options.epochs, done.best_epoch + options.patience):
        rate = _learning_rate(options, done)
        for group in optimizer.param_groups:
            group["lr"] = rate
        torch.manual_seed(_seed(fold.seed, part, epoch))
        examples = batches(generator(fold.seed, part, epoch))
        row = {
            "epoch": epoch + 1,
            "train_loss": _pass(network, examples, loss, optimizer, options),
            "validation_loss": _pass(network, validation(), loss),
            "learning_rate": rate,
        }
        _require_finite(row, fold)
        if (
            not best
            or row["validation_loss"] < done.history[done.best_epoch - 1]["validation_loss"]
        ):
            best, done.best_epoch = snapshot(network), epoch + 1
        done.history.append(row)
        _note_plateau(options, done)
        if path:
            write_checkpoint(path, network, optimizer, best, done)
        log.info(
            "%sepoch %d/%d: train loss %.4f, validation loss %.4f",
            *(part and f"{part}: ", epoch + 1, options.epochs),
            *(row["train_loss"], row["validation_loss"]),
        )
    kept = best if options.keep_epoch == "best" else snapshot(network)
    return Fitted(
        arrays={name: value.numpy() for name, value in kept.items()},
        history=done.history,
        parameters=sum(parameter.numel() for parameter in network.parameters()),
    )


def _start_from(model: SavedModel, network: nn.Module) -> None:
    shapes = {name: tuple(value.shape) for name, value in network.state_dict().items()}
    # Inputs' scalers and the like have a slash in their names.
    saved = {name: array.shape for name, array in model.arrays.items() if "/" not in name}
    if misfits := sorted(n for n in shapes | saved if shapes.get(n) != saved.get(n)):
        raise InputError(
            f"`init_from`: the weights in {model.folder} do not fit this network ({misfits[0]} has "
            f"the shape {saved.get(misfits[0])} there and {shapes.get(misfits[0])} here). "
            "Leave out the keys that set its sizes and outputs."
        )
    network.load_state_dict({name: torch.tensor(model.arrays[name]) for name in shapes})


def _seed(*parts: object) -> int:
    return int(digest(*parts), 16) >> 1


def _pass(
    network: nn.Module,
    batches: Iterable[Batch],
    loss: Loss,
    optimizer: torch.optim.Optimizer | None = None,
    options: Options | None = None,
) -> float:
    """The mean loss over the examples, with a step after each batch if there is an optimiser."""
    network.train(optimizer is not None)
    total, count = 0.0, 0
    with torch.set_grad_enabled(optimizer is not None):
        for inputs, target in batches:
            *arguments, expected = _tensors(network, [*inputs, target])
            release_pages()
            value = loss(_forward(network, arguments, options), expected)
            total, count = total + value.item() * len(target), count + len(target)
            if not math.isfinite(total):
                return total
            if optimizer:
                optimizer.zero_grad()
                value.backward()
                if options and options.clip_norm:
                    nn.utils.clip_grad_norm_(network.parameters(), options.clip_norm)
                optimizer.step()
    if not count:
        side = "training" if optimizer else "validation"
        raise TrainingError(f"The fold has no {side} examples. Add speakers or change `folds`.")
    return total / count


def _forward(network: nn.Module, arguments: list[torch.Tensor], options: Options | None) -> Any:
    if not (options and options.mixed_precision):
        return network(*arguments)
    with torch.autocast(arguments[0].device.type, torch.bfloat16):
        return network(*arguments).float()


def _tensors(network: nn.Module, arrays: Sequence[Array]) -> list[torch.Tensor]:
    place = next(network.parameters()).device
    return [torch.from_numpy(np.require(a, requirements=["C", "W"])).to(place) for a in arrays]


def _require_finite(row: Mapping[str, float], fold: Fold) -> None:
    if not math.isfinite(row["train_loss"] + row["validation_loss"]):
        where = f" of {fold.checkpoints.parent.parent}" if fold.checkpoints else ""
        raise TrainingError(
            f"The loss{where} turned NaN or infinite in epoch {row['epoch']}: the weights grew "
            "without bound, or a feature or target is not finite. Lower `learning_rate` "
            f"(now {row['learning_rate']:g}) or `clip_norm`, and look at the corpus's qc.csv."
        )


def _learning_rate(options: Options, done: Progress) -> float:
    if options.schedule == "cosine":
        return (
            options.learning_rate * math.cos(math.pi / 2 * len(done.history) / options.epochs) ** 2
        )
    return options.learning_rate * 0.5 ** len(done.halved_at)


def _note_plateau(options: Options, done: Progress) -> None:
    if options.schedule == "plateau" and len(done.halved_at) < options.plateau_steps:
        cooled = done.halved_at[-1] + options.plateau_cooldown if done.halved_at else 0
        if len(done.history) - max(done.best_epoch, cooled) >= options.plateau_patience:
            done.halved_at.append(len(done.history))


def restore(network: Network, arrays: Mapping[str, Array]) -> Network:
    """Load saved weights, and make the network ready to predict. Other arrays are ignored."""
    try:
        network.load_state_dict({name: torch.tensor(arrays[name]) for name in network.state_dict()})
    except (KeyError, RuntimeError) as error:
        raise InputError(
            f"The saved weights do not fit the model's settings or code ({error}). Train it again."
        ) from None
    return network.to(device()).eval().requires_grad_(False)


def infer(network: nn.Module, *inputs: Array) -> Array:
    """One batch through a restored network."""
    release_pages()
    with torch.inference_mode():
        return np.asarray(network(*_tensors(network, inputs)).float().cpu().numpy())
