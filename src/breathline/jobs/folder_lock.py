"""Tell a folder that is in use from one whose run was killed and left Snakemake's lock behind.

The workflow and each of its jobs hold a shared file lock, which ends with the process however it
dies. Where that proves nothing (no file locks, or a run from another host), Snakemake's lock stays
and `snakemake --unlock` lifts it.
"""

import os
import socket
import sys
from contextlib import suppress
from pathlib import Path

from breathline import paths
from breathline.snakemake_internals import lock_files

if sys.platform != "win32":
    import fcntl


def _open() -> int:
    Path(paths.IN_USE).parent.mkdir(exist_ok=True)
    return os.open(paths.IN_USE, os.O_RDWR | os.O_CREAT, 0o666)  # open until the process ends


def announce() -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            fcntl.flock(_open(), fcntl.LOCK_SH)


def clear_stale_locks() -> None:
    """Call before Snakemake locks the folder."""
    if sys.platform == "win32":
        return
    with suppress(OSError):
        file, host = _open(), socket.gethostname().encode()
        with suppress(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.read(file, 1024) == host:
                for lock in lock_files():
                    lock.unlink()
        if not lock_files():
            os.ftruncate(file, 0)
            os.pwrite(file, host, 0)
        fcntl.flock(file, fcntl.LOCK_SH)
