"""What was learnt from source files, kept between runs under a digest of those files."""

import json
import os
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

_KEPT = 5000  # files of a few kB; one version of breathline needs about 500


def user_cache() -> Path:
    home = os.getenv("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(home, "breathline")


def _folders() -> list[Path]:
    return [user_cache() / "plugins", Path(".snakemake/breathline-plugins")]


def stored(key: str) -> dict[str, Any] | None:
    for folder in _folders():
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((folder / f"{key}.json").read_bytes()))
    return None


def store(key: str, content: dict[str, Any]) -> None:
    """In the first folder that takes it. If none does, the next run only takes longer."""
    home, local = _folders()
    for folder in (home, local) if local.parent.is_dir() else (home,):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            _prune_once(folder)
            partial = folder / f"{key}.{os.getpid()}-{threading.get_ident()}"
            partial.write_text(json.dumps(content), encoding="utf-8")
            partial.replace(folder / f"{key}.json")
            return


@cache
def _prune_once(folder: Path) -> None:
    with suppress(OSError):  # another process may be at it too
        if len(files := list(folder.iterdir())) > _KEPT:
            for old in sorted(files, key=os.path.getmtime)[: -_KEPT // 2]:
                old.unlink()
