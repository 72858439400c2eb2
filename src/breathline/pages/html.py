"""Fill a template."""

import re
from functools import cache
from graphlib import TopologicalSorter
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from breathline import __version__
from breathline.console import percent_text
from breathline.pages import TEMPLATES

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)


def render(page: str, **values: Any) -> str:
    """Every value is escaped, so that a user's text stays text."""
    return _environment().get_template(page).render(**values)


@cache
def _environment() -> Environment:
    pages = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    pages.globals |= {"version": __version__, "script": script}
    pages.filters |= {"figure": figure_text, "percent": percent_text}
    return pages


@cache
def script(entry: str) -> Markup:
    """A module after all that it imports, as one script: a page on disk cannot load modules.

    They then share one scope, so no two may have a name in common.
    """
    texts, waiting = {}, [entry]
    while waiting:
        if (name := waiting.pop()) not in texts:
            texts[name] = (TEMPLATES / name).read_text(encoding="utf-8")
            waiting += _IMPORT.findall(texts[name])
    order = TopologicalSorter({name: _IMPORT.findall(text) for name, text in texts.items()})
    joined = "".join(_IMPORT.sub("", texts[name]) for name in order.static_order())
    return Markup('"use strict";\n' + re.sub(r"^export ", "", joined, flags=re.MULTILINE))


def figure_text(value: float | None) -> str:
    """Three digits, but no whole number is rounded."""
    if value is None:
        return "\N{EN DASH}"
    return f"{value:.0f}" if abs(value) >= 100 else f"{float(f'{value:.3g}'):g}"
