"""What a Python file says and imports, read without running it."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from breathline.errors import InputError
from breathline.plugins.cache import store, stored
from breathline.plugins.finding import PACKAGE, source_path
from breathline.seeds import digest, file_digest

INERT = ("contracts", "errors", "hardware", "job_types", "jobs.runner", "paths", "plugins")
"""Modules that shape messages, logs and look-ups, but no result. Imports of them are left out."""

_INERT_PREFIXES = tuple(f"breathline.{name}." for name in INERT)


@dataclass(frozen=True)
class SourceFile:
    content: str
    """A digest of its bytes."""
    meaning: str
    """A digest that is blind to comments, docstrings, layout and the version of Python."""
    imported: frozenset[Path]
    """At the top or in a function: our files, and for a user's file also theirs."""
    imports_torch: bool


def with_imports(roots: Iterable[Path], folder: Path | None = None) -> dict[Path, SourceFile]:
    """The roots and all that they import but libraries. `folder` holds the user's own files."""
    found, waiting = {}, list(roots)
    while waiting:
        if (path := waiting.pop()) not in found:
            is_ours = folder is None or path.is_relative_to(PACKAGE)
            found[path] = _ours(path) if is_ours else _read(path, folder)
            waiting.extend(found[path].imported)
    return found


@cache
def _ours(path: Path) -> SourceFile:
    return _read(path, None)


def _read(path: Path, folder: Path | None) -> SourceFile:
    text = path.read_bytes()
    content = hashlib.sha256(text).hexdigest()[:16]
    key = digest(content, _this_reader())
    if (facts := stored(key)) is None:
        tree = without_docstrings(path, text)
        facts = {"meaning": digest(_plain(tree)), "imports": list(_imports(tree))}
        store(key, facts)
    files: set[Path] = set()
    for level, module in facts["imports"]:
        if level and path.is_relative_to(PACKAGE):
            package = path.parents[level - 1].relative_to(PACKAGE.parent)
            module = ".".join([*package.parts, module]).rstrip(".")
        files.update(_files(module, path.parents[level - 1] if level else folder))
    imports_torch = any(module.partition(".")[0] == "torch" for _, module in facts["imports"])
    return SourceFile(content, facts["meaning"], frozenset(files), imports_torch)


@cache
def _this_reader() -> str:
    return file_digest(__file__)


def without_docstrings(path: Path, text: bytes) -> ast.Module:
    try:
        tree = ast.parse(text, str(path))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}. Correct that line.") from None
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _is_text(statement)]
    return tree


def _is_text(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _plain(node: Any) -> Any:
    """A syntax tree as lists. `ast.dump` and `ast.unparse` differ from one Python to the next.

    Fields that are empty or 0 are left out, since each new version adds some.
    """
    if isinstance(node, list):
        return [_plain(part) for part in node]
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):
        return ["JoinedStr", _text_parts(node)]
    if not isinstance(node, ast.AST):
        return node
    fields = {name: _plain(value) for name, value in ast.iter_fields(node)}
    return [type(node).__name__, {k: v for k, v in fields.items() if v}]


def _text_parts(node: ast.JoinedStr) -> list[Any]:
    """Text and fields by turns. Some versions cut the text in pieces, or add empty ones."""
    parts: list[Any] = [""]
    for value in node.values:
        if isinstance(value, ast.Constant):
            parts[-1] += value.value
        else:
            parts += [_plain(value), ""]
    return parts


def _imports(tree: ast.Module) -> Iterator[tuple[int, str]]:
    """The number of leading dots, and each name that may be a module."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((0, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = node.module or ""
            yield node.level, base
            yield from ((node.level, f"{base}.{alias.name}".strip(".")) for alias in node.names)


def _files(module: str, folder: Path | None) -> Iterator[Path]:
    if module.startswith("breathline."):
        if not f"{module}.".startswith(_INERT_PREFIXES) and (path := source_path(module)):
            yield path
    elif folder and module and module != "breathline":
        base = folder
        for part in module.split("."):  # importing `a.b` runs `a` too
            base = base / part
            yield from (p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file())
