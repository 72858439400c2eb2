"""Digests of users' files, so that re-runs follow what is in a file and not its date."""

import hashlib
import json
import os
import stat
import time
from pathlib import Path

from breathline.errors import InputError

_SETTLED_NS = 2_000_000_000  # some file systems keep times to a second or two


class FileDigests:
    """Reads a file only when its size or times differ from when it was last read."""

    def __init__(self, store: Path) -> None:
        self._store = store
        self._known: dict[str, str] | None = None
        self._is_changed = False

    def of(self, path: Path | str) -> str:
        if self._known is None:
            self._known = self._load()
        name = str(path)
        try:
            facts = os.stat(name)  # noqa: PTH116 (called for every file of a corpus)
            if not stat.S_ISREG(facts.st_mode):
                raise InputError(f"{path} is not a file. Correct the path.")
            stamp = f" {facts.st_size} {facts.st_mtime_ns} {facts.st_ctime_ns} {facts.st_ino}"
            if (known := self._known.get(name, "")).endswith(stamp):
                return known.removesuffix(stamp)
            with Path(name).open("rb") as file:
                content = hashlib.file_digest(file, "sha256").hexdigest()[:16]
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(
                f"{path} does not exist. Correct the path, or put the file there."
            ) from None
        except (OSError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{path} cannot be read ({error}). Check its permissions.") from None
        # A file this new could change again without its times showing it.
        if time.time_ns() - facts.st_ctime_ns > _SETTLED_NS:
            self._known[name], self._is_changed = content + stamp, True
        return content

    def _load(self) -> dict[str, str]:
        try:
            return dict(json.loads(self._store.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def save(self) -> None:
        """A store that cannot be written only costs the next run some time."""
        if self._is_changed:
            partial = self._store.with_suffix(f".{os.getpid()}")  # cluster jobs save side by side
            try:
                partial.parent.mkdir(parents=True, exist_ok=True)
                partial.write_text(json.dumps(self._known), encoding="utf-8")
                partial.replace(self._store)
            except OSError:
                return
            self._is_changed = False
