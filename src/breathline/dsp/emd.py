"""Empirical mode decomposition (EMD) into intrinsic mode functions (IMFs)."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from breathline.dsp.sifting import sift_modes
from breathline.dsp.signal import Array
from breathline.errors import InputError

Backend = Literal["numba", "pyemd"]

MOST_SIFTS = 1000
"""Where the convergence rule gives up on a mode."""


def emd(
    x: ArrayLike,
    max_imfs: int = 9,
    sifts: int | None = 10,
    *,
    tolerance: float = 1e-3,
    backend: Backend = "numba",
) -> Array:
    """(max_imfs, len(x)): the IMFs of `x`, fastest first, with zero rows where `x` runs out.

    Each IMF is sifted `sifts` times. With `sifts=None` it is sifted until one sift changes less
    than `tolerance` of its energy; the `pyemd` back end then follows PyEMD's own rule instead.
    """
    return decompose(x, max_imfs, sifts, tolerance=tolerance, backend=backend)[0]


def decompose(
    x: ArrayLike,
    max_imfs: int = 9,
    sifts: int | None = 10,
    *,
    tolerance: float = 1e-3,
    backend: Backend = "numba",
) -> tuple[Array, Array]:
    """The IMFs as `emd` gives them, and the residue that is left."""
    residue = _checked_copy(x)
    _check_settings(max_imfs, sifts, tolerance, backend)
    imfs = np.zeros((max_imfs, len(residue)))
    peak = np.abs(residue).max(initial=0)
    if peak == 0 or len(residue) < 5:  # three extrema need five samples
        return imfs, residue
    residue /= peak  # every threshold is then relative, so gain cannot matter
    if backend == "pyemd":
        _sift_with_pyemd(residue, imfs, sifts)
    elif sifts is None:
        sift_modes(residue, imfs, MOST_SIFTS, float(tolerance))
    else:
        sift_modes(residue, imfs, int(sifts), 0.0)
    imfs *= peak
    return imfs, residue * peak


def emd_many(signals: Iterable[ArrayLike], threads: int = 1, **settings: Any) -> list[Array]:
    """`emd(x, **settings)` of each signal, `threads` at a time."""
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(partial(emd, **settings), signals))


def _checked_copy(x: ArrayLike) -> Array:
    given = np.asarray(x)
    if given.ndim != 1 or given.dtype.kind not in "biuf":
        raise InputError(
            f"emd takes one channel of real numbers, not {given.dtype} of shape {given.shape}; "
            "pass one channel at a time, and a Signal's .samples"
        )
    copy = given.astype(np.float64)
    if not (finite := np.isfinite(copy)).all():
        raise InputError(
            f"emd was given NaN or infinity, first at sample {finite.argmin()}; "
            "fill the gap or cut it out"
        )
    return copy


def _check_settings(max_imfs: int, sifts: int | None, tolerance: float, backend: str) -> None:
    for name, value in {"max_imfs": max_imfs, "sifts": 1 if sifts is None else sifts}.items():
        if not isinstance(value, Integral) or value < 1:
            raise InputError(f"emd: {name} must be a whole number from 1 up, not {value!r}")
    if not tolerance > 0:
        raise InputError(f"emd: tolerance must be above 0, not {tolerance!r}")
    if backend not in ("numba", "pyemd"):
        raise InputError(f"emd: backend must be numba or pyemd, not {backend!r}")


def _sift_with_pyemd(residue: Array, imfs: Array, sifts: int | None) -> None:
    try:
        from PyEMD import EMD
    except ImportError as error:
        raise InputError(
            "backend: pyemd needs PyEMD; run `pip install EMD-signal` (not `pyemd`, "
            "which is another package), or use backend: numba"
        ) from error
    reference = EMD(FIXE=sifts or 0, MAX_ITERATION=(sifts or MOST_SIFTS) + 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        reference.emd(residue, max_imf=len(imfs))
    modes, residue[:] = reference.get_imfs_and_residue()
    imfs[: len(modes)] = modes
