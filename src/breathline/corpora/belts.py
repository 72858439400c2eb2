"""The belt that a manifest's row names."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from breathline.corpora.manifest import Row
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io.belts import read_belt
from breathline.io.tables import parse_number, read_table


def row_belt(row: Row) -> Signal:
    """Its channels summed and turned so that up is inhalation; not yet filtered or shifted."""
    path = row.file("belt")
    if "belt_key" in row.labels:
        belt = _keyed_belt(path, row.labels["belt_key"], row.code_page)
    else:
        channel = row.labels.get("belt_channel")
        belt = read_belt(path, row.number("belt_rate"), channel, code_page=row.code_page)
    return belt.with_samples(-belt.samples) if row.number("belt_sign") == -1 else belt


@lru_cache(maxsize=1)
def _by_key(
    path: Path, modified_ns: int, code_page: str | None
) -> dict[str, list[tuple[int, str, str]]]:
    table = read_table(path, code_page=code_page)
    if len(table.columns) != 3:
        raise InputError(f"{path} must have three columns for `belt_key`: key, time and value.")
    key, time, value = table.columns
    groups: dict[str, list[tuple[int, str, str]]] = {}
    for cells, line in zip(table.rows, table.lines, strict=True):
        groups.setdefault(cells[key].strip("'"), []).append((line, cells[time], cells[value]))
    return groups


def _keyed_belt(path: Path, key: str, code_page: str | None) -> Signal:
    """One belt out of a table of many, in which an empty value or `?` is a gap."""
    points = []
    modified_ns = path.stat().st_mtime_ns if path.exists() else 0
    for line, time, value in _by_key(path, modified_ns, code_page).get(key, []):
        try:
            points.append(
                (parse_number(time), np.nan if value in ("", "?") else parse_number(value))
            )
        except ValueError as error:
            raise InputError(f"{path}, row {line}: {error}. Correct the cell.") from None
    if len(points) < 2:
        return Signal(np.empty(0), 1.0)
    times, values = np.array(points).T
    steps = np.diff(times)
    if steps.min() <= 0 or steps.max() > 1.5 * steps.min():
        raise InputError(f"{path}: the times of {key!r} must rise in even steps. Correct them.")
    return Signal(values, round(1 / steps.mean(), 6), times[0])
