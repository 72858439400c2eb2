"""The threads and the device that this process was given."""

import ctypes
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING

from breathline.errors import DeviceError

if TYPE_CHECKING:
    import torch

log = logging.getLogger(__name__)
_wanted = ContextVar("device", default="auto")

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from malloc.h
_KEPT_BYTES = 128 << 20
_GPU_FAULTS = (
    "CUDA error",
    "CUDA out of memory",
    "CUDA driver",
    "CUDNN_",
    "CUBLAS_",
    "MPS backend",
)


def threads() -> int:
    """The threads that this job was given. In a list such as `4,2`, the rest is for nested work."""
    first = os.getenv("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return max(int(first), 1) if first.isdecimal() else 1


@contextmanager
def using_device(name: str) -> Iterator[None]:
    """Networks that this thread builds within the block go to this device."""
    token = _wanted.set(name)
    try:
        yield
    finally:
        _wanted.reset(token)


def wanted_device() -> str:
    return _wanted.get()


def device_name(has_cuda: bool) -> str:
    """The device that the config asks for; `auto` takes a CUDA GPU if there is one."""
    name = wanted_device()
    if name.startswith("cuda") and not has_cuda:
        raise DeviceError(
            f"`device: {name}` needs a CUDA GPU, and torch finds none here. On a cluster, ask for "
            "one with `gpus: 1`. Otherwise use `device: auto`."
        )
    return name if name != "auto" else "cuda" if has_cuda else "cpu"


def device() -> "torch.device":
    """The device for networks, once it has shown that it computes. The log names it."""
    import torch

    return _tried(device_name(torch.cuda.is_available()))


@cache
def _tried(name: str) -> "torch.device":
    import torch

    try:
        probe = torch.ones(2, 2, device=name)
        product = probe @ probe
        if not product.is_meta:
            product.cpu()  # a GPU reports its faults only when a result is fetched
    except (RuntimeError, AssertionError, ImportError) as error:
        raise DeviceError(f"`device: {name}` cannot be used. {_advice(error)}") from None
    model = f" ({torch.cuda.get_device_name(probe.device)})" if probe.is_cuda else ""
    log.info("device: %s%s", probe.device, model)
    if probe.is_cpu and os.getenv("BREATHLINE_GPUS") and wanted_device() != "cpu":
        log.warning("it was given a GPU that torch does not find, and runs on the processor")
    return probe.device


def has_chosen_a_device() -> bool:
    return _tried.cache_info().currsize > 0


def gpu_fault(error: BaseException | None) -> str:
    """What to tell the user if the GPU failed and not the model; or else nothing."""
    while error is not None:
        if isinstance(error, DeviceError):
            return str(error)
        if isinstance(error, RuntimeError) and any(word in str(error) for word in _GPU_FAULTS):
            if "out of memory" in str(error):
                return "The GPU ran out of memory. Lower `batch_size`, or run fewer jobs on it."
            if "device-side assert" not in str(error):  # that is the model's own, such as an index
                return f"The GPU failed. {_advice(error)}"
        error = error.__cause__ or error.__context__
    return ""


def _advice(error: BaseException) -> str:
    cause = str(error).strip().partition("\n")[0]
    return f"torch says: {cause}\nCheck that torch fits the GPU's driver, or use `device: cpu`."


def keep_freed_memory() -> None:
    """Ask glibc to reuse large arrays' memory. Getting it anew from the kernel is slow."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for parameter in (_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD):
            mallopt(parameter, _KEPT_BYTES)
