"""The versions of the libraries that a result may depend on."""

import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version

from breathline import __version__

# Every library between a user's file and a model's weights, with the name it is installed by.
_LIBRARIES = {
    **{name: name for name in ("numpy", "scipy", "pandas", "scikit-learn", "torch", "torchaudio")},
    **{name: name for name in ("numba", "soxr", "soundfile", "av", "edfio", "bioread")},
    "xgboost": "xgboost-cpu",
}


def library_versions() -> dict[str, str]:
    found = {"breathline": __version__, "python": platform.python_version()}
    for name, distribution in _LIBRARIES.items():
        for candidate in (distribution, name):
            with suppress(PackageNotFoundError):
                found[name] = version(candidate)
    return found
