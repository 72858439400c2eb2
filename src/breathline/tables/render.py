"""A table of results as a paper prints it, with each interval beside its value."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from breathline.tables.meanings import GROUPED_BY, Cells, heading, key_columns

NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?")
_NAMES = {"train_corpus", "test_corpus", "system", "baseline", "chosen", "label", "class", "vowel"}
_ONLY_IF_RAISED = {"seen_speakers", "shared_audio", "left_out", "mixed_code"}
_ONLY_IF_VARIED = {
    *("detector", "protocol", "channels", "feature_mode", "kept_pct", "lstm_layers"),
    *("window_s", "loss", "outputs"),
}
_DETAILS = {
    *("code", "model", "features", "parameters"),
    *("recordings", "belt_recordings", "tidal_recordings", "segments", "minutes", "folds", "note"),
    *("r_pooled", "mse", "rate_true", "rate_pred", "rate_bias_pct", "tidal_bias_pct"),
    *("reference_detector", "event_sensitivity", "event_precision", "validation_r", "auc_sd"),
    *("false_on", "mae_sd", "p_vs_reference", "reference", "speaker_mae", "validation_mae"),
    *("agreement_low", "agreement_high", "interval_pct", "interval_width", "boundaries"),
}
# A table with the first of these columns has the others as details too.
_MORE_DETAILS = {
    "event_f1": {"ccc", "rate_error_pct", "tidal_error_pct", "events"},
    "ber": {"r", "acc_2bpm"},
    "coverage_pct": {"r", "bias"},
    "icc": {
        *("level", "r", "speakers", "missed", "system_mean", "retest_speakers", "sem"),
        *("reference_retest_icc", "reference_sdc"),
    },
}


@dataclass(frozen=True)
class Column:
    heading: str
    cells: list[str]
    is_numeric: bool = False
    name: str = ""
    is_key: bool = False
    """Whether it says which row this is."""
    best: frozenset[int] = frozenset()
    """The rows to set in bold."""


def _is_bound(name: str, table: Cells) -> bool:
    stem, _, end = name.rpartition("_")
    return end in ("low", "high") and stem in table


def default_columns(table: Cells) -> list[str]:
    """What a paper would print. Columns that we do not know, such as a grid's keys, all stay."""
    details = _DETAILS.union(*(more for key, more in _MORE_DETAILS.items() if key in table))
    if "icc" in table:
        details.remove("reference")
    details |= {GROUPED_BY, "interval_note", *_further_spreads(table)}
    names = []
    for name, cells in table.items():
        is_idle = (
            (name in _ONLY_IF_RAISED and set(cells) <= {"", "0", "False"})
            or (name in _ONLY_IF_VARIED and len(set(cells) - {""}) < 2)
            or not any(cells)
        )
        if not (is_idle or _is_bound(name, table) or name in details):
            names.append(name)
    if all(name in _NAMES or name == "data" for name in names):  # then the details are the results
        names += [n for n in table if n in _DETAILS and n != "code" and not _is_bound(n, table)]
    if "difference" not in names or _difference_heading(table):
        names = [name for name in names if name not in ("baseline", "difference_in")]
    return names


def main_measures(table: Cells) -> list[str]:
    """Those that are compared with the baseline, or else the first with an interval."""
    compared = [name for name in dict.fromkeys(table.get("difference_in", ())) if name in table]
    bounded = ["icc"] if "icc" in table else [name for name in table if f"{name}_high" in table]
    return compared or bounded[:1]


def _further_spreads(table: Cells) -> list[str]:
    """Of the spreads over seeds, a paper prints that of the main measure."""
    if "repeats" not in table or not (main := main_measures(table)):
        return []
    spreads = {name: re.sub(r"(_seed)?_sd$", "", name) for name in table if name.endswith("_sd")}
    return [name for name, stem in spreads.items() if stem in table and stem not in main]


def _difference_heading(table: Cells, named: Callable[[str], str] = str) -> str | None:
    """Where all rows have one measure and one baseline, the heading can name both."""
    measures, baselines = (set(table.get(name, ())) for name in ("difference_in", "baseline"))
    if len(measures) == len(baselines) == 1:
        return f"Δ {named(min(measures))} vs {min(baselines)}"
    return None


def columns_for_print(
    table: Cells,
    names: Sequence[str] | None = None,
    digits: Mapping[str, int] | None = None,
    is_readable: bool = False,
) -> list[Column]:
    """A value takes its `_low` and `_high` into its cell. They stand alone only without it.

    `digits` gives a column's decimals, and under the name "" those of all others.
    """
    wanted = list(dict.fromkeys(names or default_columns(table)))
    chosen, keys = {name: table[name] for name in wanted}, key_columns(table)
    named, columns = heading if is_readable else str, []
    for name in (name for name in wanted if not _is_bound(name, chosen)):
        title = (_difference_heading(table, named) if name == "difference" else None) or named(name)
        cells, is_numeric = _cells(name, table, digits or {})
        columns.append(Column(title, cells, is_numeric, name, name in keys))
    return columns


def _cells(name: str, table: Cells, digits: Mapping[str, int]) -> tuple[list[str], bool]:
    """And whether they are numbers."""
    values = table[name]
    lows, highs = (table.get(f"{name}_{end}", [""] * len(values)) for end in ("low", "high"))
    numbers = [cell for cell in (*values, *lows, *highs) if cell]
    if name in _NAMES or not numbers or not all(map(NUMBER.fullmatch, numbers)):
        return list(map(as_typed, values)), False
    rounded = _rounding(name, numbers, any(highs), digits)
    cells = []
    for value, low, high in zip(values, lows, highs, strict=True):
        if value and "icc" in table:  # each row has a unit of its own
            rounded = _rounding(name, list(filter(None, (value, low, high))), bool(high), digits)
        bounds = f"{rounded(low)}, {rounded(high)}" if low and high else ""
        bounds = bounds or (high and f"≤ {rounded(high)}")
        cells.append(value and rounded(value) + (bounds and f" [{bounds}]"))
    return cells, True


def as_typed(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the text as a formula."""
    return re.sub(r"^'(?=\s*[=+\-@])", "", cell)


def _rounding(
    name: str, numbers: Sequence[str], has_interval: bool, digits: Mapping[str, int]
) -> Callable[[str], str]:
    """One number of decimals for the whole column. Counts and settings stay as they are."""
    if name in digits:
        return lambda text: f"{float(text):z.{digits[name]}f}"
    if name.startswith("p_"):
        return lambda text: "<0.001" if float(text) < 0.001 else f"{float(text):.3f}"
    values = [float(text) for text in numbers]
    if not has_interval and all(v.is_integer() or float(f"{v:.2g}") == v for v in values):
        return str
    largest = max(map(abs, values))
    decimals = 3 if largest < 10 else 2 if largest < 100 else 1
    while 0 < largest < 10 ** (1 - decimals):
        decimals += 1
    return lambda text: f"{float(text):z.{digits.get('', decimals)}f}"


def _lines(
    columns: Sequence[Column], escape: Callable[[str, bool], str], bold: str
) -> list[list[str]]:
    """The headings, then the rows, with the cells of a column equally wide."""
    padded = []
    for column in columns:
        cells = [escape(" ".join(text.split()), column.is_numeric) for text in column.cells]
        for row in column.best:
            value, space, interval = cells[row].partition(" ")
            cells[row] = bold.format(value) + space + interval
        cells.insert(0, escape(" ".join(column.heading.split()), False))
        width = max(3, *map(len, cells))
        padded.append([c.rjust(width) if column.is_numeric else c.ljust(width) for c in cells])
    return [list(line) for line in zip(*padded, strict=True)]


def plain(columns: Sequence[Column]) -> str:
    """For a terminal. A star stands for bold."""
    return "\n".join("  ".join(line).rstrip() for line in _lines(columns, lambda t, _: t, "*{}"))


def _for_markdown(text: str, is_numeric: bool) -> str:
    # Between letters or digits, an underscore means nothing.
    special = r"[\\|*`<>\[\]$~&]|(?<![^\W_])_|_(?![^\W_])"
    return text if is_numeric else re.sub(special, r"\\\g<0>", text)


def markdown(columns: Sequence[Column]) -> str:
    head, *rows = _lines(columns, _for_markdown, "**{}**")
    rule = [
        "-" * (len(cell) - 1) + (":" if column.is_numeric else "-")
        for cell, column in zip(head, columns, strict=True)
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in (head, rule, *rows))
