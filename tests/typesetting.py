"""Run LaTeX on what breathline prints."""

import shutil
import subprocess

import pytest

_FAULTS = ("Overfull", "LaTeX Warning")
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def typeset(folder, body, preamble="", bibliography=None):
    """The log of a plain `article`, which must compile, and must fit on its pages."""
    commands = [["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex"]]
    if bibliography:
        (folder / "t.bib").write_text(bibliography, encoding="utf-8")
        body += r"\bibliographystyle{plain}\bibliography{t}"
        commands = [*commands, ["bibtex", "t"], *commands, *commands]
    document = "\\documentclass{article}%s\n\\begin{document}\n%s\n\\end{document}\n"
    (folder / "t.tex").write_text(document % (preamble, body), encoding="utf-8")
    for command in commands:
        done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
        assert done.returncode == 0, done.stdout
        assert "Warning--" not in done.stdout
    log = (folder / "t.log").read_text(errors="replace")
    assert [line for line in log.splitlines() if line.startswith(_FAULTS)] == []
    return log
