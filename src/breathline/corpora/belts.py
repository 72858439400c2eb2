"""The belt that a manifest's row names."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from breathline.corpora.manifest import Row
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io.belts.reading import Belt, BeltFile, open_belt, without_dropouts
from breathline.io.tables import parse_number, read_table


def row_belt(row: Row) -> Signal:
    """Its channels summed and turned so that up is inhalation; not yet filtered or shifted."""
    return read_row_belt(row).signal


def read_row_belt(row: Row) -> Belt:
    """`row_belt`, with the channels that were used and the length of the dropouts."""
    path = row.file("belt")
    if "belt_key" in row.labels:
        keyed, dropout_s = without_dropouts(
            path, _keyed_belt(path, row.labels["belt_key"], row.code_page)
        )
        belt = Belt(keyed, [0], dropout_s)
    else:
        belt = open_row_belt(row).read(row.labels.get("belt_channel"))
    if row.number("belt_sign") == -1:
        return replace(belt, signal=belt.signal.with_samples(-belt.signal.samples))
    return belt


def open_row_belt(row: Row) -> BeltFile:
    block = row.number("belt_block")
    whole = None if block is None else int(block)
    return open_belt(row.file("belt"), row.number("belt_rate"), whole, row.code_page)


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
