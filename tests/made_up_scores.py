"""Corpora of scores whose true figure is known, to count how often an interval holds it."""

import numpy as np
import pandas as pd
from scipy.stats import norm

from breathline.scoring.intervals import (
    estimate,
    mean_of,
    over_seeds,
    paired_difference,
    with_intervals,
)
from breathline.scoring.ranking import resampled_auc


def mean(scores, draws):
    return mean_of(scores.x, scores.speaker, draws)


def scores_of(values, speakers=None):
    speakers = np.arange(len(values)) if speakers is None else speakers
    return pd.DataFrame({"x": values, "speaker": speakers, "recording": np.arange(len(values))})


def share(name, right, total):
    sums = pd.DataFrame({"right": right, "total": total})
    found = with_intervals(sums, lambda t: (t.right / t.total).to_frame(name), {name: total.sum()})
    return found[name]


def normal_r(rng, n):
    return 0.5, share("r", rng.normal(0.5, 0.12, n), np.ones(n))


def skewed_r(rng, n):
    """Most speakers are easy, and a few are hard."""
    return 0.8, share("r", rng.beta(8, 2, n), np.ones(n))


def unequal_speakers(rng, n):
    """One to five recordings each, which are alike."""
    takes = rng.integers(1, 6, n)
    return 0.5, share("r", rng.normal(0.5 * takes, 0.1 * np.sqrt(takes**2 + takes / 4)), takes)


def rate_error(rng, n):
    return 2 * np.sqrt(2 / np.pi), share("rate_mae", np.abs(rng.normal(0, 2, n)), np.ones(n))


def very_skewed_error(rng, n):
    return 1, share("mae", rng.exponential(1, n), np.ones(n))


def many_breaths(rng, n):
    breaths = 1 + rng.poisson(15, n)
    return 0.8, share("sensitivity", rng.binomial(breaths, rng.beta(8, 2, n)), breaths)


def few_breaths(rng, n):
    """Often, all of them are found."""
    breaths = 1 + rng.poisson(3, n)
    return 0.9, share("sensitivity", rng.binomial(breaths, rng.beta(18, 2, n)), breaths)


def auc(rng, n):
    """Each speaker has ten sounds of each class, and coughs of a loudness of their own."""
    speakers, is_cough = np.repeat(np.arange(n), 20), np.arange(20 * n) % 2 == 0
    heard = rng.standard_normal(20 * n) + is_cough * rng.normal(1.8, 0.6, n)[speakers]
    rows = scores_of(heard, speakers).assign(is_cough=is_cough)
    found = estimate(rows, lambda s, d: resampled_auc(s.is_cough, s.x, s.speaker, d), "auc", 10 * n)
    return norm.cdf(1.8 / np.sqrt(2 + 0.6**2)), found


def difference(rng, n):
    hard = rng.normal(0.5, 0.15, n)
    better = hard + 0.05 + rng.laplace(0, 0.04, n)
    return 0.05, paired_difference(scores_of(better), scores_of(hard), mean)


def three_seeds(rng, n):
    """A seed moves all speakers, by more than these speakers move the mean."""
    r = rng.normal(0.5, 0.1, n) + rng.normal(0, 0.06, (3, 1)) + rng.normal(0, 0.04, (3, n))
    values, lows, highs = np.array([share("r", one, np.ones(n)) for one in r]).T[:, None]
    (low,), (high,) = over_seeds(values, lows, highs, np.array([3]))
    return 0.5, {"low": low, "high": high}


POPULATIONS = [
    *(normal_r, skewed_r, unequal_speakers, rate_error, very_skewed_error),
    *(many_breaths, few_breaths, auc, difference, three_seeds),
]


def coverage(population, speakers, corpora, seed):
    rng = np.random.default_rng(seed)
    drawn = (population(rng, speakers) for _ in range(corpora))
    return np.mean([found["low"] <= truth <= found["high"] for truth, found in drawn])
