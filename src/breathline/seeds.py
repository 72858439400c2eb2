"""Digests and random streams that depend on their arguments alone."""

import hashlib
import json
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np


def digest(*parts: Any) -> str:
    """Sixteen hex digits that stand for JSON-like values, the same in every process."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def settings_digest(settings: Any) -> str:
    """The same for 1 and 1.0, as one may be a default and the other typed."""
    return digest(json.loads(json.dumps(settings), parse_int=float))


def file_digest(path: Path | str) -> str:
    """The same for a file's bytes. Empty if they cannot be read."""
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return ""


def cached_file_digest(path: Path) -> str:
    """Read again only if its date has changed, since many rows may be parts of one long file."""
    return _dated_file_digest(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=256)
def _dated_file_digest(path: Path, modified_ns: int) -> str:
    return file_digest(path)


def generator(*parts: Any) -> "np.random.Generator":
    """A random stream named by JSON-like values, such as a seed and a recording's id."""
    import numpy as np

    return np.random.default_rng(int(digest(*parts), 16))
