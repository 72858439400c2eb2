"""Digests of the code that a job or an analysis runs, blind to comments, docstrings and layout."""

import ast
from pathlib import Path

from breathline.plugins.descriptions import about
from breathline.plugins.finding import PACKAGE, path_of
from breathline.plugins.own_files import is_own_file
from breathline.plugins.sources import with_imports, without_docstrings
from breathline.seeds import digest

Part = tuple[str, str]
"""The kind and the name of a plug-in."""


def code_digest(script: Path, *parts: Part) -> str:
    """Covers the script, the plug-ins that it loads, and all that those import but libraries."""
    found = {path: file.meaning for path, file in with_imports([script]).items()}
    for part in parts:
        found |= _part_digests(*part)
    return digest(sorted(found.values()))


def own_digests(kind: str, name: str) -> dict[Path, str]:
    """Of a user's file, and of each file of theirs that it imports or reads as it is imported."""
    return {p: d for p, d in _part_digests(kind, name).items() if not p.is_relative_to(PACKAGE)}


def own_digest(kind: str, name: str) -> str:
    """One for all of `own_digests`, whichever breathline runs them."""
    return digest(sorted(own_digests(kind, name).values()))


def is_unchanged(kind: str, name: str, recorded: str) -> bool:
    """Whether a user's file still has the `own_digest` that a saved model holds."""
    if own_digest(kind, name) == recorded:
        return True
    # Models of version 0.1 hold a digest of the text that `ast.unparse` gives.
    older = [
        digest(ast.unparse(without_docstrings(path, path.read_bytes())))
        if path.suffix == ".py" and found
        else found
        for path, found in own_digests(kind, name).items()
    ]
    return digest(sorted(older)) == recorded


def _part_digests(kind: str, name: str) -> dict[Path, str]:
    path = path_of(kind, name)
    assert path is not None
    if not is_own_file(name):
        return {source: file.meaning for source, file in with_imports([path]).items()}
    read = {Path(file): content for file, content in about(kind, name).files.items()}
    roots = [path, *(p for p in read if p.suffix == ".py" and read[p])]
    return read | {p: file.meaning for p, file in with_imports(roots, path.parent).items()}
