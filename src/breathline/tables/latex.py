"""A table as LaTeX that needs no package, and fits the page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from breathline.errors import note
from breathline.tables.render import Column

ARTICLE_CM = 12.1
"""The width of the text in LaTeX's `article`."""

_PT_PER_CM, _PAGE_PT, _INDENT_PT = 28.45, 500, 15
_SIGNS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "≤": r"$\leq$", "≥": r"$\geq$", "Δ": r"$\Delta$"},
    **{"→": r"$\rightarrow$", "±": r"$\pm$", '"': "''"},
}
# Of Computer Modern, in ems, rounded up.
_EMS = {
    **dict.fromkeys(" ,.:;[]il!|'", 0.28),
    **dict.fromkeys(" fj", 0.34),
    **dict.fromkeys("rst()I_", 0.4),
    **dict.fromkeys("cez", 0.45),
    **dict.fromkeys("0123456789ago/*", 0.5),
    **dict.fromkeys("bdhknpquvxy", 0.56),
    **dict.fromkeys("ABCDEFGHJKLNOPQRSTUVXYZw+-=<>≤", 0.79),
    **dict.fromkeys("m%Δ", 0.84),
}
_WIDEST_EM, _BOLD = 1.05, 1.16


@dataclass(frozen=True)
class _Style:
    size: str
    em_pt: float
    line_pt: float
    gap_pt: float
    wraps: bool = True
    """Headings and long names take several lines."""
    stacks: bool = False
    """An interval goes below its value."""
    name_share: float = 1 / 4
    """Of the page, that a column of text may take."""


_STYLES = (
    _Style("", 10, 12, 6, wraps=False),
    _Style(r"\normalsize", 10, 12, 4),
    _Style(r"\small", 9.3, 11, 3),
    _Style(r"\footnotesize", 8.55, 9.5, 3),
    _Style(r"\footnotesize", 8.55, 9.5, 3, stacks=True),
    _Style(r"\footnotesize", 8.55, 9.5, 3, stacks=True, name_share=1 / 6),
)
_WITH_EVERY_COLUMN = 3  # of the styles, which are tried before any column is left out


@dataclass(frozen=True)
class _Set:
    """A column in type: the lines of its heading, and then of each cell."""

    column: Column
    cells: list[list[str]]
    width_pt: float


def escaped(text: str) -> str:
    return "".join(_SIGNS.get(sign, sign) for sign in text)


def latex(
    columns: Sequence[Column], width_cm: float = ARTICLE_CM, breaks: Sequence[int] = ()
) -> str:
    """One `tabular` in the largest type that fits, or else several that repeat the first columns.

    Before the type gets small, columns that are the same in every row move into a line above it.
    A rule is drawn above each of the rows in `breaks`.
    """
    _warn_of_other_scripts(columns)
    page_pt = width_cm * _PT_PER_CM
    shared = _the_same_throughout(columns)
    others = [column for column in columns if column not in shared]
    attempts = [(style, list(columns)) for style in _STYLES[:_WITH_EVERY_COLUMN]]
    attempts += [(style, others) for style in _STYLES[1:]]
    for style, shown in attempts:
        room_pt = page_pt - (0 if style.size else _INDENT_PT)
        typeset = [_in_type(column, style, page_pt) for column in shown]
        if sum(one.width_pt for one in typeset) <= room_pt:
            break
    parts = [
        _tabular(side_by_side, rows, breaks)
        for side_by_side in _across(typeset, room_pt)
        for rows in _down(side_by_side, style)
    ]
    if not style.size:
        return "\n\n".join(parts)
    body = "\n\n\\bigskip\n".join(f"\\noindent\n{part}" for part in parts)
    if len(shown) < len(columns):
        line = " ".join(escaped(f"{column.heading}: {column.cells[0]}.") for column in shared)
        body = f"{{\\raggedright\\noindent {line}\\par}}\\smallskip\n{body}"
    return f"{{{style.size}\\setlength{{\\tabcolsep}}{{{style.gap_pt}pt}}\n{body}\\par}}"


def _the_same_throughout(columns: Sequence[Column]) -> list[Column]:
    """Those that a line above the table can stand for."""
    found = [
        column
        for column in columns
        if len(column.cells) > 1 and len(set(column.cells)) == 1 and 0 < len(column.cells[0]) < 40
        if not column.is_numeric or column.cells[0].isdecimal()
    ]
    return found if len(found) < len(columns) else []


def _warn_of_other_scripts(columns: Sequence[Column]) -> None:
    signs = {sign for c in columns for text in (c.heading, *c.cells) for sign in text}
    if other := sorted(sign for sign in signs - set(_SIGNS) if sign > "\u017f"):
        note(f"pdflatex may not know {''.join(other[:8])}. Use xelatex, with a font that has them.")


def _ems(text: str) -> float:
    return sum(_EMS.get(sign, _WIDEST_EM) for sign in text)


def _wrapped(text: str, most_ems: float) -> list[str]:
    """Broken after spaces and the marks that join a name's parts, or else anywhere."""
    lines, words = [""], []
    for whole in re.findall(r"[^ ]+ ?", text):
        words += [whole] if _ems(whole) <= most_ems else re.findall(r"[^_+;]+[_+;]*|[_+;]+", whole)
    for word in words:
        for piece in [word] if _ems(word) <= 1.5 * most_ems else word:
            if lines[-1] and _ems(lines[-1] + piece.rstrip()) > most_ems:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


def _in_type(column: Column, style: _Style, page_pt: float) -> _Set:
    heading, *texts = (" ".join(text.split()) for text in (column.heading, *column.cells))
    if column.is_numeric:
        cells = [text.split(" ", 1) if style.stacks else [text] for text in texts]
    else:
        most = style.name_share * page_pt / style.em_pt
        cells = [_wrapped(text, most) if style.wraps else [text] for text in texts]
    widths = [max(map(_ems, lines)) for lines in cells]
    for row in column.best:
        widths[row] = max(
            widths[row], _ems(cells[row][0]) + (_BOLD - 1) * _ems(texts[row].split()[0])
        )
    head = _wrapped(heading, max(*widths, 4.5)) if style.wraps else [heading]
    ems = max(*widths, *map(_ems, head))
    return _Set(column, [head, *cells], ems * style.em_pt + 2 * style.gap_pt)


def _across(columns: Sequence[_Set], room_pt: float) -> Iterator[list[_Set]]:
    """The columns of each part."""
    if sum(one.width_pt for one in columns) <= room_pt:
        yield list(columns)
        return
    keys = [one for one in columns if one.column.is_key] or [columns[0]]
    others = [one for one in columns if not any(one is key for key in keys)]
    free_pt, part = room_pt - sum(key.width_pt for key in keys), list[_Set]()
    if max((one.width_pt for one in others), default=0) > free_pt:
        note("The table is wider than the page. Leave out some `--columns`, or raise `--width-cm`.")
    for one in others:
        if part and sum(own.width_pt for own in (*part, one)) > free_pt:
            yield [*keys, *part]
            part = []
        part.append(one)
    yield [*keys, *part]


def _down(columns: Sequence[_Set], style: _Style) -> Iterator[list[int]]:
    """The rows of each part, counted from 0."""
    head, *heights = (max(map(len, row)) for row in zip(*(c.cells for c in columns), strict=True))
    rows: list[int] = []
    for row, lines in enumerate(heights):
        if rows and (head + lines + sum(heights[r] for r in rows)) * style.line_pt > _PAGE_PT:
            yield rows
            rows = []
        rows.append(row)
    yield rows


def _cell(text: str, is_numeric: bool, is_bold: bool) -> str:
    if is_bold:
        value, space, interval = text.partition(" ")
        bold = (
            rf"$\mathbf{{{value}}}$" if value.startswith("-") else rf"\textbf{{{escaped(value)}}}"
        )
        return bold + space + _cell(interval, is_numeric, False).removeprefix("{}")
    text = escaped(text)
    if is_numeric:
        text = re.sub(r"(?<!e)-\d[\d.]*", r"$\g<0>$", text)
    return f"{{}}{text}" if text.startswith(("[", "*")) else text  # `\\` would take either


def _row(columns: Sequence[_Set], row: int) -> list[list[str]]:
    """Its lines. Row -1 is the heading, whose lines end together."""
    cells = [one.cells[row + 1] for one in columns]
    height, found = max(map(len, cells)), []
    for one, lines in zip(columns, cells, strict=True):
        is_numeric, blank = one.column.is_numeric and row >= 0, [""] * (height - len(lines))
        own = [
            _cell(text, is_numeric, row in one.column.best and not place)
            for place, text in enumerate(lines)
        ]
        found.append([*blank, *own] if row < 0 else [*own, *blank])
    return [list(line) for line in zip(*found, strict=True)]


def _tabular(columns: Sequence[_Set], rows: Sequence[int], breaks: Sequence[int]) -> str:
    found = {row: _row(columns, row) for row in (-1, *rows)}
    every = [line for own in found.values() for line in own]
    widths = [max(3, *map(len, cells)) for cells in zip(*every, strict=True)]
    sides = "".join("r" if one.column.is_numeric else "l" for one in columns)
    lines = [rf"\begin{{tabular}}{{{sides}}}"]
    for row, own in found.items():
        if row in (-1, rows[0], *breaks):
            lines.append(r"\hline")
        for line in own:
            cells = zip(line, widths, sides, strict=True)
            padded = (text.rjust(w) if side == "r" else text.ljust(w) for text, w, side in cells)
            lines.append(" & ".join(padded) + r" \\")
    return "\n".join([*lines, r"\hline", r"\end{tabular}"])
