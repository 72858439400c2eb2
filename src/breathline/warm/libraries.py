"""What a server imports for each script. A library left out here costs time, and nothing else."""

import sys
from importlib import import_module

_EVERY_JOB = (
    "numpy",
    "pandas",
    "pyarrow.parquet",
    "scipy.fft",
    "scipy.ndimage",
    "pydantic.type_adapter",
)
_BY_SCRIPT = {
    ("plain", "generate"): ("scipy.signal",),
    ("plain", "prepare"): ("scipy.signal",),
    ("plain", "train"): ("sklearn.metrics",),
    ("plain", "figure"): ("matplotlib.figure", "matplotlib.backends.backend_agg"),
    ("torch", "train"): ("torch._dynamo",),  # which every optimiser imports
}
DESCRIBE = "describe"
"""The script that planning waits for. It runs no network, and needs few libraries."""


def preload(kind: str, script: str) -> bool:
    """False if this process is no longer fit to fork from."""
    names = ["torch"] if kind == "torch" else []
    if script != DESCRIBE:
        names += [*_EVERY_JOB, *_BY_SCRIPT.get((kind, script), ())]
    try:
        for name in names:
            import_module(name)
    except Exception:  # the job will meet it too, and has a log to report it in
        return False
    if kind != "torch" or script == DESCRIBE:
        return True
    # A GPU's driver does not survive a fork, and even asking for one starts it.
    return not sys.modules["torch"].accelerator.is_available()
