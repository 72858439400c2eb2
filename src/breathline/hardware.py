"""The threads and the device that this process was given."""

import os

from breathline.errors import InputError


def threads() -> int:
    """The threads that this job was given."""
    return int(os.environ.get("OMP_NUM_THREADS") or 1)


def device_name(has_cuda: bool) -> str:
    """The device that the config asks for; `auto` takes a CUDA GPU if there is one."""
    name = os.environ.get("BREATHLINE_DEVICE", "auto")
    if name.startswith("cuda") and not has_cuda:
        raise InputError(
            f"`device: {name}` needs a CUDA GPU, and none is here. Use `device: auto`."
        )
    return name if name != "auto" else "cuda" if has_cuda else "cpu"
