"""Digests and random streams that depend on their arguments alone."""

import hashlib
import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np


def digest(*parts: Any) -> str:
    """Sixteen hex digits that stand for JSON-like values, the same in every process."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def generator(*parts: Any) -> "np.random.Generator":
    """A random stream named by JSON-like values, such as a seed and a recording's id."""
    import numpy as np

    return np.random.default_rng(int(digest(*parts), 16))
