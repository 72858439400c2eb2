"""Hilbert-Huang transform of one breath: (steps, quantities, channels, IMFs)."""

from dataclasses import dataclass

import numpy as np

from breathline.dsp.emd import emd
from breathline.dsp.hilbert import QUANTITIES, instantaneous, normalised
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.options import Count, Literal, Positive

_MARGIN_S = 0.4  # decomposed beyond what is kept, so that the cut is not an edge


@dataclass(frozen=True)
class Options:
    rate_hz: Positive = 48000
    """The audio is resampled to this first."""
    imfs: Count = 9
    """Intrinsic mode functions to keep. The residue is dropped."""
    sifts: Count | None = 10
    """Sifts for each IMF. Null sifts until `tolerance` is met."""
    tolerance: Positive = 0.001
    """The share of an IMF's energy that its last sift may change."""
    backend: Literal["numba", "pyemd"] = "numba"
    """`pyemd` is the reference, and needs the package EMD-signal."""
    step: Count = 8
    """Keep every this many samples of the transform."""
    keep_s: Positive = 0.6
    """Store only this much from the start of each breath."""
    quantities: tuple[
        Literal[
            "magnitude", "frequency", "phase", "norm_magnitude", "norm_frequency", "norm_phase"
        ],
        ...,
    ] = ("magnitude", "frequency", "phase", "norm_magnitude", "norm_frequency", "norm_phase")
    """What the cache holds. All six serve every `feature_mode`; each takes a sixth of the disk."""


def extract(audio: Signal, options: Options) -> Signal:
    if not options.quantities:
        raise InputError("the features' `quantities` is empty. List at least one.")
    audio = resample(audio.crop(None, audio.start_s + options.keep_s + _MARGIN_S), options.rate_hz)
    if not len(audio):
        raise InputError("it is shorter than one sample at the features' `rate_hz`. Leave it out.")
    channels = [_channel(samples, options) for samples in audio.samples.reshape(len(audio), -1).T]
    steps = Signal(np.stack(channels, axis=2), audio.rate / options.step, audio.start_s)
    return steps.crop(None, audio.start_s + options.keep_s)


def decomposed(samples: Array, options: Options) -> Array:
    return emd(
        samples, options.imfs, options.sifts, tolerance=options.tolerance, backend=options.backend
    )


def _channel(samples: Array, options: Options) -> Array:
    imfs = decomposed(samples, options)
    found: dict[str, Array] = {}
    for prefix in ("", "norm_"):
        names = [prefix + quantity for quantity in QUANTITIES]
        if set(names) & set(options.quantities):
            modes = normalised(imfs) if prefix else imfs
            found |= zip(names, instantaneous(modes, options.rate_hz, options.step), strict=True)
    return np.stack([found[name].T for name in options.quantities], axis=1)
