"""Start a run's servers, and word the command of a job that uses them."""

import atexit
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress

from breathline.warm import KINDS, SOCKETS

# Forking after these imports is unsafe on macOS, and Windows has no fork.
SUPPORTED = sys.platform == "linux"

# What Snakemake sets for a job, and libraries read as they load. With more than one thread, some
# releases of OpenBLAS hang after a fork.
_ONE_THREAD = {
    f"{name}_THREADS": "1"
    for name in (
        *("OMP_NUM", "GOTO_NUM", "OPENBLAS_NUM", "MKL_NUM"),
        *("VECLIB_MAXIMUM", "NUMEXPR_NUM", "NUMBA_NUM"),
    )
}
_started: list["subprocess.Popen[bytes]"] = []


def client_words(uses_torch: bool) -> list[str]:
    """Goes between `python` and the script of a job with one thread."""
    return ["-P", "-m", "breathline.warm.client", "torch" if uses_torch else "plain"]


def start(environment: Mapping[str, str]) -> None:
    """The servers import nothing until a job comes. If they cannot start, jobs do without."""
    if _started:
        return
    with suppress(OSError):
        folder = tempfile.mkdtemp(prefix="breathline-")  # which only this user can enter
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        os.environ[SOCKETS] = folder
        for kind in KINDS:
            with socket.socket(socket.AF_UNIX) as listener:
                listener.bind(f"{folder}/{kind}")
                listener.listen(socket.SOMAXCONN)
                number = listener.fileno()
                server = subprocess.Popen(
                    [sys.executable, "-P", "-m", "breathline.warm.server", kind, str(number)],
                    stdin=subprocess.PIPE,
                    pass_fds=[number],
                    env={**os.environ, **environment, **_ONE_THREAD},
                )
            _started.append(server)
            atexit.register(_stop, server)


def _stop(server: "subprocess.Popen[bytes]") -> None:
    """It may be importing for jobs that never come. Those that it has forked go on."""
    server.kill()
    server.communicate()
