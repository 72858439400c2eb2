"""I-vectors (Dehak et al., 2011): a stretch of speech as one point in a space of voices.

A mixture of Gaussians with diagonal covariances, the background model, describes all frames. The
frames of one stretch shift its means by `loadings @ w`, where `w` has a standard normal prior. The
i-vector is the posterior mean of `w`.
"""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import fft

from breathline.dsp.signal import Array

_BLOCK = 256  # stretches whose posteriors are in memory at once


def cepstra(log_mel: Array, count: int = 20) -> Array:
    """(..., frames, 2 * count): MFCCs and their slopes, from (..., frames, bands) of log-Mel.

    The first coefficient, which holds the gain, is left out. No mean is taken off, since the mean
    is nearly all there is to a steady vowel.
    """
    static = fft.dct(log_mel, norm="ortho", axis=-1)[..., 1 : count + 1]
    return np.concatenate([static, np.gradient(static, axis=-2)], axis=-1)


@dataclass(frozen=True, eq=False)
class Background:
    """The mixture: (components,) weights, and (components, dimensions) means and variances."""

    weights: Array
    means: Array
    variances: Array

    def statistics(self, frames: Array) -> tuple[Array, Array]:
        """Each component's share of the frames, and their summed, whitened offsets from it."""
        precisions = 1 / self.variances
        constant = np.log(self.weights) - 0.5 * np.sum(
            np.log(self.variances) + self.means**2 * precisions, axis=1
        )
        scores = constant + frames @ (self.means * precisions).T - 0.5 * frames**2 @ precisions.T
        shares = np.exp(scores - scores.max(axis=1, keepdims=True))
        shares /= shares.sum(axis=1, keepdims=True)
        counts = shares.sum(axis=0)
        return counts, (shares.T @ frames - counts[:, None] * self.means) * np.sqrt(precisions)


def fit_background(frames: Array, components: int, rng: np.random.Generator) -> Background:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.mixture import GaussianMixture

    mixture = GaussianMixture(
        min(components, len(frames)),
        covariance_type="diag",
        reg_covar=1e-3 * float(frames.var(axis=0).min()) + 1e-6,
        max_iter=20,
        init_params="k-means++",
        random_state=int(rng.integers(2**31)),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # a fixed number of passes is usual
        mixture.fit(frames.astype(float))
    return Background(mixture.weights_, mixture.means_, mixture.covariances_)


def fit_loadings(
    background: Background,
    stretches: Iterable[Array],
    rank: int,
    rng: np.random.Generator,
    iterations: int = 5,
) -> Array:
    """(components, dimensions, rank): the total variability matrix, by expectation-maximisation."""
    blocks = list(_statistics(background, stretches))
    total = sum(len(counts) for counts, _ in blocks)
    components, dimensions = background.means.shape
    loadings = 0.1 * rng.standard_normal((components, dimensions, rank))
    for _ in range(iterations):
        spread = np.zeros((components, rank * rank))
        cross = np.zeros((components * dimensions, rank))
        prior = np.zeros((rank, rank))
        for counts, offsets in blocks:
            precision, projected = _posterior(loadings, counts, offsets)
            covariance = np.linalg.inv(precision)
            mean = (covariance @ projected)[..., 0]
            moment = covariance + mean[:, :, None] * mean[:, None, :]
            spread += counts.T @ moment.reshape(len(mean), -1)
            cross += offsets.T @ mean
            prior += moment.sum(axis=0) / total
        # The small ridge serves components that no frame chose.
        inverse = np.linalg.inv(spread.reshape(components, rank, rank) + 1e-6 * np.eye(rank))
        # Minimum divergence: turning the prior back to the identity saves many iterations.
        loadings = cross.reshape(loadings.shape) @ inverse @ np.linalg.cholesky(prior)
    return loadings


def extract_ivectors(background: Background, loadings: Array, stretches: Iterable[Array]) -> Array:
    """(stretches, rank), from stretches of (frames, dimensions)."""
    return np.concatenate(
        [
            np.linalg.solve(*_posterior(loadings, counts, offsets))[..., 0]
            for counts, offsets in _statistics(background, stretches)
        ]
    )


def _statistics(
    background: Background, stretches: Iterable[Array]
) -> Iterator[tuple[Array, Array]]:
    """Blocks of (stretches, components) counts and (stretches, components * dimensions) offsets."""
    remaining = map(background.statistics, stretches)
    while block := list(islice(remaining, _BLOCK)):
        counts, offsets = zip(*block, strict=True)
        yield np.stack(counts), np.stack(offsets).reshape(len(block), -1)


def _posterior(loadings: Array, counts: Array, offsets: Array) -> tuple[Array, Array]:
    """The precision of `w` for each stretch, and that precision times its mean."""
    components, _, rank = loadings.shape
    grams = (loadings.transpose(0, 2, 1) @ loadings).reshape(components, -1)
    precision = np.eye(rank) + (counts @ grams).reshape(-1, rank, rank)
    return precision, (offsets @ loadings.reshape(-1, rank))[..., None]
