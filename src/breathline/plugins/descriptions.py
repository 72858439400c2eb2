"""What a plug-in declares, for a process that must not import it.

Importing a model takes torch, and so seconds. Another process does that once, and its answer is
kept for as long as the files that it read stay the same.
"""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from breathline.errors import InputError
from breathline.plugins import own_files
from breathline.plugins.finding import KINDS, PACKAGE, candidates
from breathline.seeds import digest

_KEPT = 200  # cache files, of about 100 kB at most


@dataclass(frozen=True)
class Description:
    summary: str
    keys: dict[str, dict[str, Any]]
    """The JSON schema of each field of `Options`."""
    constants: dict[str, Any]
    """Those in upper case that JSON can hold."""
    defines: list[str]
    files: dict[str, str]
    """Of a user's file: the digest of each file of theirs that importing it read."""


def about(kind: str, name: str) -> Description:
    """The kind `keys` stands for the config keys that belong to no plug-in."""
    if own_files.is_own_file(name):
        answer = _own(kind, str(own_files.located(name)))
    else:
        answer = _built_in().get(f"{kind}:{name}") or _asked(kind, name)[f"{kind}:{name}"]
    if "error" in answer:
        raise InputError(answer["error"])
    return Description(**answer)


def names(kind: str) -> list[str]:
    """breathline's own modules of a kind."""
    return [name for name in candidates(kind) if KINDS[kind][1] in about(kind, name).defines]


def file_digest(path: Path | str) -> str:
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:16]
    except OSError:
        return ""


@cache
def _package_digest() -> str:
    return digest(
        [(str(p.relative_to(PACKAGE)), file_digest(p)) for p in sorted(PACKAGE.rglob("*.py"))]
    )


@cache
def _built_in() -> dict[str, Any]:
    if (answers := _stored(_package_digest())) is None:
        # A failure is not kept: it may be a library that is installed a minute later.
        answers = {name: answer for name, answer in _asked().items() if "error" not in answer}
        _store(_package_digest(), answers)
    return answers


_OWN: dict[str, dict[str, Any]] = {}


def _own(kind: str, path: str) -> dict[str, Any]:
    key = digest(_package_digest(), kind, path)
    answer = _OWN.get(key) or _stored(key)
    if answer is None or any(file_digest(f) != was for f, was in answer["files"].items()):
        answer = _asked(kind, path)[f"{kind}:{path}"]
        if "error" in answer:
            return answer
        _store(key, answer)
    _OWN[key] = answer
    return answer


def _asked(*kind_and_name: str) -> dict[str, Any]:
    """Of one plug-in, or else of all that are built in."""
    search = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.getenv("PYTHONPATH")]))
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "answers.json")
        done = subprocess.run(
            [sys.executable, "-P", "-m", "breathline.plugins.inspection", out, *kind_and_name],
            env=os.environ | {"PYTHONPATH": search},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
        if not out.exists():
            what = kind_and_name[-1] if kind_and_name else "breathline's models"
            raise InputError(
                f"Python ended with status {done.returncode} while it imported {what}.\n"
                f"{done.stderr[-2000:]}"
            )
        return dict(json.loads(out.read_bytes()))


def _folders() -> list[Path]:
    home = os.getenv("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return [Path(home, "breathline/plugins"), Path(".snakemake/breathline-plugins")]


def _stored(key: str) -> dict[str, Any] | None:
    for folder in _folders():
        with suppress(OSError, ValueError):
            return dict(json.loads((folder / f"{key}.json").read_bytes()))
    return None


def _store(key: str, answer: dict[str, Any]) -> None:
    """In the first folder that takes it. If none does, the next run only takes longer."""
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            partial = folder / f"{key}.{os.getpid()}"
            partial.write_text(json.dumps(answer), encoding="utf-8")
            partial.replace(folder / f"{key}.json")
            for old in sorted(folder.iterdir(), key=os.path.getmtime)[:-_KEPT]:
                old.unlink()
            return
