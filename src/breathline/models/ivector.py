"""Each chunk's i-vector into the CDNN's dense layers: what knowing only the voice achieves."""

from dataclasses import dataclass

import numpy as np
from torch import nn

from breathline.dsp.signal import Array
from breathline.features import ivectors
from breathline.features.takes import Chunks, State
from breathline.models._dense_head import DEFAULTS as DEFAULTS
from breathline.models._dense_head import with_dense_head
from breathline.options import Count

TASKS = ("spirometry",)
EXTRACTORS = ("logmel",)

_FRAMES_PER_COMPONENT = 400


@dataclass(frozen=True)
class Options:
    components: Count = 16
    """Gaussians in the background model. Keep it far below the number of training speakers."""
    rank: Count = 50
    """Length of an i-vector."""
    extractor_chunks: Count = 5000
    """Most training chunks that the extractor is fitted to."""
    hidden: Count = 128
    """Units in each of the two hidden dense layers."""


def fit_encoder(chunks: Chunks, options: Options, rng: np.random.Generator) -> State:
    stretches = ivectors.cepstra(chunks.sample(options.extractor_chunks, rng))
    frames = stretches.reshape(-1, stretches.shape[-1])
    frames = frames[rng.permutation(len(frames))[: _FRAMES_PER_COMPONENT * options.components]]
    background = ivectors.fit_background(frames, options.components, rng)
    loadings = ivectors.fit_loadings(background, stretches, options.rank, rng)
    return {**vars(background), "loadings": loadings}


def encode(state: State, chunks: Chunks) -> Array:
    """(chunks, rank). Their prior is standard normal, so they need no scaling."""
    background = ivectors.Background(state["weights"], state["means"], state["variances"])
    stretches = map(ivectors.cepstra, chunks)
    return ivectors.extract_ivectors(background, state["loadings"], stretches).astype(np.float32)


def build(options: Options, shape: tuple[int, ...], filter_size: None) -> nn.Sequential:
    return with_dense_head([], shape[0], options.hidden)
