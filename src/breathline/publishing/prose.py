"""Sentences in Markdown, with `code` and [@citations], and the same as LaTeX and BibTeX."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from breathline import __version__
from breathline.tables.latex import escaped

_MARKUP = re.compile(r"`([^`]*)`|\*\*(.+?)\*\*| \[(@\w+(?:; @\w+)*)\]")


def code(name: object) -> str:
    return f"`{' '.join(str(name).replace('`', ' ').split())}`"


def listed(words: Iterable[str]) -> str:
    *first, last = [*words] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def span(numbers: Iterable[int]) -> str:
    low, high = min(found := list(numbers)), max(found)
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def value(setting: Any) -> str:
    """As a config would hold it."""
    match setting:
        case None | bool():
            return "null" if setting is None else str(setting).lower()
        case list() | tuple():
            return f"[{', '.join(map(value, setting))}]"
        case Mapping():
            return "{" + ", ".join(f"{k}: {value(v)}" for k, v in setting.items()) + "}"
    return f"{setting:g}" if isinstance(setting, float) else str(setting)


def keys(settings: Mapping[str, Any], names: Iterable[str]) -> str:
    """In brackets, after a space. Those that are null are left out."""
    found = [code(f"{n}: {value(settings[n])}") for n in names if settings.get(n) not in (None, [])]
    return f" ({', '.join(found)})" if found else ""


def as_latex(text: str) -> str:
    parts, end = [], 0
    for found in _MARKUP.finditer(text):
        parts.append(escaped(text[end : found.start()]))
        typed, bold, cited = found.groups()
        if cited:
            parts.append("~\\cite{" + cited.replace("; ", ",").replace("@", "") + "}")
        elif bold:
            parts.append(rf"\textbf{{{escaped(bold)}}}")
        else:
            breakable = re.sub("[_/]", r"\g<0>\\allowbreak{}", escaped(typed))
            parts.append(rf"\texttt{{{breakable}}}")
        end = found.end()
    body = "".join([*parts, escaped(text[end:])]).replace(r" \%", r"\,\%")
    return f"\\begin{{sloppypar}}\n{body}\\end{{sloppypar}}\n"


def bibtex(texts: Sequence[str]) -> str:
    """The entries that the texts cite, in that order."""
    entries = Path(__file__).with_name("references.bib").read_text(encoding="utf-8").split("\n\n")
    by_key = {entry[entry.index("{") + 1 : entry.index(",")]: entry.strip() for entry in entries}
    marks = " ".join(found[3] or "" for text in texts for found in _MARKUP.finditer(text))
    cited = dict.fromkeys(re.findall(r"\w+", marks))
    return "\n\n".join(by_key[key] for key in cited).replace("VERSION", __version__) + "\n"
