"""BIDS physiological recordings: a table without a header, and JSON sidecars that describe it."""

import json
import math
from pathlib import Path
from typing import Any

from breathline.errors import InputError
from breathline.io import limits
from breathline.io.belts.channels import Channels
from breathline.io.belts.layout import Layout, is_text, is_value, names_time
from breathline.io.belts.source import BeltSource
from breathline.io.belts.table import table_channels
from breathline.io.belts.text import TextTable
from breathline.io.files import read_text
from breathline.io.sidecars import bids_sidecars

NAME = "BIDS physio"


def recognises(source: BeltSource) -> bool:
    """A file with BIDS's name and no sidecar is refused, unless `belt_rate` makes up for it."""
    is_named = source.path.name.lower().endswith("physio.tsv.gz")
    return source.is_text and ("Columns" in _facts(source.path) or (is_named and not source.rate))


def read(source: BeltSource) -> Channels:
    path, facts = source.path, _facts(source.path)
    names, rate = facts.get("Columns"), _number(path, facts, "SamplingFrequency")
    if not isinstance(names, list) or not ((rate or source.rate or 0) > 0):
        raise InputError(
            f"{path}: no JSON sidecar beside it or in a parent folder gives both Columns and "
            "SamplingFrequency. Copy the sidecar too, or set belt_rate and belt_channel."
        )
    table = TextTable(path, source.text)
    rows = table.head()
    while any(map(is_text, rows[0][1])) and not any(map(is_value, rows[0][1])):  # a stray header
        rows.pop(0)
    width = max(i for _, cells in rows for i, cell in enumerate(cells, 1) if cell)
    if width != len(names):
        raise InputError(
            f"{path}: has {width} columns, but its sidecar names {len(names)}: "
            f"{', '.join(map(str, names))}. Correct `Columns` in the sidecar."
        )
    channels = {i: str(name) for i, name in enumerate(names) if not names_time(str(name))}
    start_s = _number(path, facts, "StartTime") or 0.0
    layout = Layout(rows[0][0], channels, rate=rate, start_s=start_s, width=width)
    return table_channels(source, table, layout)


def _facts(path: Path) -> dict[str, Any]:
    facts: dict[str, Any] = {}
    for sidecar in bids_sidecars(path):
        text = read_text(sidecar, limits.MAX_CONFIG_BYTES)
        try:
            facts |= json.loads(text)
        except (RecursionError, TypeError, ValueError) as error:
            raise InputError(
                f"{path}: its sidecar {sidecar} is not a JSON object ({error}). Correct it."
            ) from None
    return facts


def _number(path: Path, facts: dict[str, Any], key: str) -> float | None:
    if facts.get(key) in (None, "n/a"):
        return None
    try:
        if math.isfinite(number := float(facts[key])):
            return number
    except (OverflowError, TypeError, ValueError):
        pass
    raise InputError(f"{path}: {key} is {facts[key]!r} in its sidecar. Give a number.")
