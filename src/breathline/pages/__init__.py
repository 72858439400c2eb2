"""Pages that need no server: a recording's report, a batch's index and trends, a table's pages."""

from pathlib import Path

from breathline.seeds import digest, file_digest

TEMPLATES = Path(__file__).with_name("templates")


def templates_digest() -> str:
    """What a digest of the Python code does not cover."""
    return digest(list(map(file_digest, sorted(TEMPLATES.iterdir()))))
