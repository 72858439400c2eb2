"""Digests of the code that a job runs, blind to comments, docstrings and layout."""

import ast
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from breathline import plugins
from breathline.seeds import digest

# These shape messages, logs and look-ups, but no result.
_INERT = {
    f"breathline.{name}" for name in ("errors", "hardware", "jobs.runner", "paths", "plugins")
}


@cache
def _read(path: Path) -> tuple[str, frozenset[Path]]:
    """A file's own digest, and the files of ours that it imports, at the top or in a function."""
    tree = plugins.parse(path)
    imported: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = node.module or ""
            if node.level:
                package = path.parents[node.level - 1].relative_to(plugins.PACKAGE.parent)
                base = ".".join([*package.parts, base]).rstrip(".")
            imported.update([base, *(f"{base}.{alias.name}" for alias in node.names)])
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _is_text(statement)]
    ours = [name for name in imported - _INERT if name.startswith("breathline.")]
    files = frozenset(file for name in ours if (file := plugins.source_path(name)))
    return digest(ast.unparse(tree)), files


def _is_text(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


@cache
def code_digest(script: Path, *modules: str) -> str:
    """Covers the script, the modules that it loads by name, and all of ours that they import."""
    return digest(sorted(_read(path)[0] for path in reached([script, *_files(modules)])))


def _files(modules: Iterable[str]) -> list[Path]:
    return [path for module in modules if (path := plugins.source_path(module))]


def reached(roots: Iterable[Path]) -> set[Path]:
    found, waiting = set(), list(roots)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting.extend(_read(path)[1])
    return found
