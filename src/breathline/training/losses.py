"""Regression losses over (stretches, outputs) in time order. NaN in the target is left out."""

from collections.abc import Callable
from functools import partial

import torch
from torch import Tensor
from torch.nn import functional

from breathline import plugins
from breathline.options import Settings, pick, takes_options

Loss = Callable[[Tensor, Tensor], Tensor]

_EPSILON = 1e-6


def _mean(values: Tensor, known: Tensor) -> Tensor:
    return torch.where(known, values, 0).sum() / known.sum().clamp(min=1)


def _errors(prediction: Tensor, target: Tensor) -> tuple[Tensor, Tensor]:
    return prediction - target.nan_to_num(), ~target.isnan()


def mse(prediction: Tensor, target: Tensor) -> Tensor:
    error, known = _errors(prediction, target)
    return _mean(error**2, known)


def mae(prediction: Tensor, target: Tensor) -> Tensor:
    error, known = _errors(prediction, target)
    return _mean(error.abs(), known)


def berhu(prediction: Tensor, target: Tensor, delta: float = 1.0) -> Tensor:
    """The reversed Huber loss of Zwald and Lambert-Lacroix, which is continuous at `delta`."""
    error, known = _errors(prediction, target)
    beyond = (error**2 + delta**2) / (2 * delta)
    return _mean(torch.where(error.abs() <= delta, error.abs(), beyond), known)


def _moments(x: Tensor, y: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor, Tensor]:
    """For each stretch: the gap between the means, both variances, the covariance, and a weight.

    A stretch weighs as much as it has known targets, and nothing if they are constant.
    """
    known = ~y.isnan()
    count = known.sum(1, keepdim=True).clamp(min=1)

    def mean(values: Tensor) -> Tensor:
        return torch.where(known, values, 0).sum(1, keepdim=True) / count

    y = y.nan_to_num()
    dx, dy = x - mean(x), y - mean(y)
    weight = count * (mean(dy**2) > _EPSILON)
    weight = weight / weight.sum().clamp(min=1)
    return mean(x) - mean(y), mean(dx**2), mean(dy**2), mean(dx * dy), weight


def _pearson(prediction: Tensor, target: Tensor) -> tuple[Tensor, Tensor]:
    _, var_x, var_y, covariance, weight = _moments(prediction, target)
    return covariance * (var_x * var_y + _EPSILON**2).rsqrt(), weight


def corr(prediction: Tensor, target: Tensor) -> Tensor:
    """1 / (1 + r) - 0.5 for each stretch. Below r = -0.9 it follows its tangent, to stay finite."""
    r, weight = _pearson(prediction, target)
    safe = r.clamp(min=-0.9)
    return (weight * (1 / (1 + safe) - 0.5 + (safe - r) / 0.1**2)).sum()


def pearson(prediction: Tensor, target: Tensor) -> Tensor:
    r, weight = _pearson(prediction, target)
    return (weight * (1 - r)).sum()


def ccc(prediction: Tensor, target: Tensor) -> Tensor:
    gap, var_x, var_y, covariance, weight = _moments(prediction, target)
    return (weight * (1 - 2 * covariance / (var_x + var_y + gap**2 + _EPSILON))).sum()


def event_loss(logits: Tensor, target: Tensor, event_weight: Tensor | float = 1.0) -> Tensor:
    values = functional.binary_cross_entropy_with_logits(
        logits, target.nan_to_num(), reduction="none"
    )
    return _mean(values * (1 + (event_weight - 1) * target.nan_to_num()), ~target.isnan())


def regression_loss(name: str, prediction: Tensor, target: Tensor, berhu_delta: float) -> Tensor:
    """A loss by its name in the config; `corr_mse` is the sum of `corr` and `mse`."""
    if name == "berhu":
        return berhu(prediction, target, berhu_delta)
    terms = {"mse": mse, "mae": mae, "corr": corr, "pearson": pearson, "ccc": ccc}
    return torch.stack([terms[term](prediction, target) for term in name.split("_")]).sum()


def regression(settings: Settings) -> Loss:
    """The loss that a system names."""
    if plugins.is_own_file(settings["loss"]):
        return partial(_without_gaps, own_loss(settings))
    return partial(regression_loss, settings["loss"], berhu_delta=settings["berhu_delta"])


def own_loss(settings: Settings) -> Loss:
    module = plugins.load("loss", settings["loss"])
    options = [pick(module.Options, settings)] * takes_options(module.loss)
    return lambda prediction, target: module.loss(prediction, target, *options)


def _without_gaps(loss: Loss, prediction: Tensor, target: Tensor) -> Tensor:
    """A user's loss need not know of gaps: a stretch that has some goes in alone, without them."""
    known = ~target.isnan()
    is_whole = known.all(1)
    parts = [(prediction[is_whole], target[is_whole])]
    for x, y, kept in zip(prediction[~is_whole], target[~is_whole], known[~is_whole], strict=True):
        parts.append((x[kept][None], y[kept][None]))
    parts = [(x, y) for x, y in parts if y.numel() > 1]
    total = sum(y.numel() for _, y in parts)
    return sum((loss(x, y) * y.numel() / total for x, y in parts), 0 * prediction.sum())
