"""A lock that ends with its process, however that dies, and leaves no file behind."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform == "win32":

    @contextmanager
    def locked(path: Path) -> Iterator[None]:
        """Waits for its turn. Windows deletes a temporary file when its last handle closes."""
        refusals = 0
        while True:
            try:
                file = os.open(path, os.O_RDWR | os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
                break
            except FileExistsError:
                time.sleep(0.05)
            except PermissionError:  # also for a moment while the file is being deleted
                if (refusals := refusals + 1) > 40:
                    raise
                time.sleep(0.05)
        try:
            yield
        finally:
            os.close(file)

else:
    import fcntl

    @contextmanager
    def locked(path: Path) -> Iterator[None]:
        """Waits for its turn. On a file system without locks, it does not wait."""
        while True:
            with path.open("ab") as file:
                with suppress(OSError):
                    fcntl.flock(file, fcntl.LOCK_EX)
                if _is_at(file.fileno(), path):  # or else the holder before has removed it
                    try:
                        yield
                    finally:
                        path.unlink(missing_ok=True)
                    return

    def _is_at(descriptor: int, path: Path) -> bool:
        try:
            return os.path.samestat(os.fstat(descriptor), path.stat())
        except OSError:
            return False
