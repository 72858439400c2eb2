"""What a plug-in declares, for a process that must not import it.

Importing a model takes torch, and so seconds. Another process does that once, and its answer is
kept for as long as the plug-in and the files that it imports stay the same.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from breathline.errors import InputError
from breathline.plugins import own_files
from breathline.plugins.cache import store, stored
from breathline.plugins.finding import KEYS, KINDS, PACKAGE, candidates, path_of, source_path
from breathline.plugins.sources import INERT, SourceFile, with_imports
from breathline.seeds import digest, file_digest

Answer = dict[str, Any]
"""The fields of a `Description`, or an `error`."""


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


Describe = Callable[[str, str], Description]


def about(kind: str, name: str) -> Description:
    """The kind `keys` stands for the config keys that belong to no plug-in."""
    if own_files.is_own_file(name):
        answer = _own(kind, own_files.located(name))
    else:
        answer = _built_in(kind, name)
    if "error" in answer:
        raise InputError(answer["error"])
    return Description(**answer)


def names(kind: str) -> list[str]:
    """breathline's own modules of a kind."""
    return [name for name in candidates(kind) if KINDS[kind][1] in about(kind, name).defines]


def system_keys(task: str, model: str, describe: Describe = about) -> dict[str, dict[str, Any]]:
    keys = describe("keys", "System").keys | describe("task", task).keys
    if "build" in describe("model", model).defines:
        keys |= describe("keys", "Network").keys
    return keys | describe("model", model).keys


def _new_python(needs_torch: bool) -> list[str]:
    return [sys.executable, "-P", "-m", "breathline.plugins.inspection"]


_command: Callable[[bool], list[str]] = _new_python
_answers: dict[str, Answer] = {}


def import_through(command: Callable[[bool], list[str]]) -> None:
    """`command(needs_torch)` starts `inspection.main` more quickly than a new Python would."""
    global _command
    _command = command


def _known(key: str) -> Answer | None:
    if key not in _answers and (answer := stored(key)) is not None:
        _answers[key] = answer
    return _answers.get(key)


def _keep(key: str, answer: Answer) -> None:
    _answers[key] = answer
    if "error" not in answer:  # that may be a library which is installed a minute later
        store(key, answer)


def _sources(kind: str, name: str) -> list[SourceFile]:
    path = source_path(f"breathline.{KEYS[name][0]}") if kind == "keys" else path_of(kind, name)
    return list(with_imports([path] if path else []).values())


@cache
def _inert_digest() -> str:
    modules = [PACKAGE / f"{name.replace('.', '/')}.py" for name in INERT]
    return digest([file_digest(path) for path in [*modules, *sorted(PACKAGE.glob("plugins/*.py"))]])


@cache
def _key(kind: str, name: str) -> str:
    return digest(kind, name, _inert_digest(), sorted(f.content for f in _sources(kind, name)))


def _built_in(kind: str, name: str) -> Answer:
    if _known(_key(kind, name)) is None:
        # One process answers for all that have changed, since a config names most of them.
        parts = [(kind, name), *(("keys", keys) for keys in KEYS)]
        parts += [(k, n) for k in KINDS if k != "figure" for n in candidates(k)]
        parts = [part for part in dict.fromkeys(parts) if _known(_key(*part)) is None]
        needs_torch = any(file.imports_torch for part in parts for file in _sources(*part))
        for part, answer in zip(parts, _asked(parts, needs_torch), strict=True):
            _keep(_key(*part), answer)
    return _answers[_key(kind, name)]


@cache
def _package_digest() -> str:
    return digest([file_digest(path) for path in sorted(PACKAGE.rglob("*.py"))])


def _own(kind: str, path: Path) -> Answer:
    key = digest(_package_digest(), kind, str(path))
    answer = _known(key)
    if answer is None or any(file_digest(f) != was for f, was in answer["files"].items()):
        try:
            needs_torch = any(f.imports_torch for f in with_imports([path], path.parent).values())
        except (InputError, OSError):  # importing it will say where the fault lies
            needs_torch = False
        (answer,) = _asked([(kind, str(path))], needs_torch)
        if "error" not in answer:
            _keep(key, answer)
    return answer


def _asked(parts: Sequence[tuple[str, str]], needs_torch: bool) -> list[Answer]:
    search = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.getenv("PYTHONPATH")]))
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "answers.json")
        done = subprocess.run(
            [*_command(needs_torch), out, *(word for part in parts for word in part)],
            env=os.environ | {"PYTHONPATH": search},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
        if not out.exists():
            what = parts[0][1] if len(parts) == 1 else "breathline's models"
            raise InputError(
                f"Python ended with status {done.returncode} while it imported {what}.\n"
                f"{done.stderr[-2000:]}"
            )
        return list(json.loads(out.read_bytes()))
