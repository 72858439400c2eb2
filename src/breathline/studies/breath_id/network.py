"""Train and apply a breath classifier that is a network."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import softmax
from torch import Tensor, nn
from torch.nn import functional

from breathline.dsp.signal import Array
from breathline.studies.breath_id.examples import Breaths
from breathline.training import loop
from breathline.training.fold import Fold
from breathline.training.losses import own_loss
from breathline.training.saved import Fitted, SavedModel

Labelled = tuple[Breaths, Array]


def kl_divergence(logits: Tensor, labels: Tensor) -> Tensor:
    truth = functional.one_hot(labels, logits.shape[1]).to(logits.dtype)
    return functional.kl_div(logits.log_softmax(1), truth, reduction="batchmean")


LOSSES: dict[str, loop.Loss] = {
    "cross_entropy": functional.cross_entropy,
    "kl_divergence": kl_divergence,
}


def fit_network(
    build: Callable[[], nn.Module], train: Labelled, validation: Labelled, fold: Fold
) -> Fitted:
    def batches(data: Labelled, rng: np.random.Generator | None = None) -> Iterator[loop.Batch]:
        breaths, labels = data
        order = rng.permutation(len(labels)) if rng else np.arange(len(labels))
        for indices in _in_batches(order, fold.settings["batch_size"]):
            yield breaths.padded(indices), labels[indices]

    loss = LOSSES.get(fold.settings["loss"]) or own_loss(fold.settings)
    return loop.fit(build, lambda rng: batches(train, rng), lambda: batches(validation), loss, fold)


def network_probabilities(network: nn.Module, model: SavedModel, breaths: Breaths) -> Array:
    network = loop.restore(network, model.arrays)
    batches = _in_batches(np.arange(len(breaths)), model.settings["batch_size"])
    logits = [loop.infer(network, *breaths.padded(indices)) for indices in batches]
    return np.asarray(softmax(np.concatenate(logits), axis=1))


def _in_batches(order: Array, size: int) -> list[Array]:
    return np.split(order, range(size, len(order), size))
