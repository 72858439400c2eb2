"""Digests of the code that a job runs, blind to comments, docstrings and layout."""

import ast
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from breathline import plugins
from breathline.errors import InputError
from breathline.plugins.finding import path_of, source_path
from breathline.seeds import digest

Part = tuple[str, str]
"""The kind and the name of a plug-in."""

# These shape messages, logs and look-ups, but no result.
_INERT = tuple(
    f"breathline.{name}."
    for name in ("contracts", "errors", "hardware", "jobs.runner", "paths", "plugins")
)


@cache
def _read(path: Path, content: bytes, folder: Path | None) -> tuple[str, frozenset[Path]]:
    """A file's own digest, and the files that it imports, at the top or in a function.

    Those are ours, and for a user's file also theirs in `folder`.
    """
    try:
        tree = ast.parse(content, str(path))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}. Correct that line.") from None
    files: set[Path] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            files.update(_files([alias.name for alias in node.names], folder))
        elif isinstance(node, ast.ImportFrom):
            base = node.module or ""
            if node.level and path.is_relative_to(plugins.PACKAGE):
                package = path.parents[node.level - 1].relative_to(plugins.PACKAGE.parent)
                base = ".".join([*package.parts, base]).rstrip(".")
            names = [base, *(f"{base}.{alias.name}".strip(".") for alias in node.names)]
            files.update(_files(names, path.parents[node.level - 1] if node.level else folder))
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _is_text(statement)]
    return digest(ast.unparse(tree)), frozenset(files)


def _is_text(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _files(modules: Iterable[str], folder: Path | None) -> Iterator[Path]:
    for module in modules:
        if module.startswith("breathline."):
            if not f"{module}.".startswith(_INERT) and (path := source_path(module)):
                yield path
        elif folder and module and module != "breathline":
            base = folder
            for part in module.split("."):  # importing `a.b` runs `a` too
                base = base / part
                yield from (
                    p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()
                )


@cache
def _ours(path: Path) -> tuple[str, frozenset[Path]]:
    return _read(path, path.read_bytes(), None)


def _digests(roots: Iterable[Path], folder: Path | None = None) -> dict[Path, str]:
    """Of the roots and of all that they import."""
    found, waiting = {}, list(roots)
    while waiting:
        if (path := waiting.pop()) not in found:
            is_ours = folder is None or path.is_relative_to(plugins.PACKAGE)
            found[path], imported = (
                _ours(path) if is_ours else _read(path, path.read_bytes(), folder)
            )
            waiting.extend(imported)
    return found


def _part_digests(kind: str, name: str) -> dict[Path, str]:
    path = path_of(kind, name)
    assert path is not None
    if not plugins.is_own_file(name):
        return _digests([path])
    read = {Path(file): content for file, content in plugins.about(kind, name).files.items()}
    return read | _digests([path, *(p for p in read if p.suffix == ".py" and read[p])], path.parent)


def code_digest(script: Path, *parts: Part) -> str:
    """Covers the script, the plug-ins that it loads, and all that those import but libraries."""
    found = _digests([script])
    for part in parts:
        found |= _part_digests(*part)
    return digest(sorted(found.values()))


def own_digest(kind: str, name: str) -> str:
    """Of a user's file and their files that it reads, whichever breathline runs them."""
    found = _part_digests(kind, name)
    return digest(
        sorted(d for path, d in found.items() if not path.is_relative_to(plugins.PACKAGE))
    )
