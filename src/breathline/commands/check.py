"""Read every file of a corpus and list its problems by row. Exits with 1 if there is one."""

import argparse
from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from breathline.commands._cells import add_cell_flags, given_cells

if TYPE_CHECKING:
    from breathline.corpora.check import Finding
    from breathline.corpora.manifest import Row

_MOST_UNGROUPED = {"warning": 3, "problem": 10}
_EXAMPLES = 3
_MOST_RANGES = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("manifest", help="a CSV, TSV or xlsx manifest; or a folder, with --layout")
    parser.add_argument("--layout", help="the public corpus whose folder this is, such as esc50")
    parser.add_argument(
        "--all", action="store_true", help="print every finding, without grouping similar ones"
    )
    add_cell_flags(parser, "Each is the default for rows without this column.")


def run(args: argparse.Namespace) -> int:
    from breathline.corpora.check import check_corpus

    source = (
        {"layout": args.layout, "path": args.manifest}
        if args.layout
        else {"manifest": args.manifest}
    )
    found = check_corpus(source | given_cells(args))
    for level, findings in (("warning", found.warnings), ("problem", found.problems)):
        for line in _lines(level, findings, args.all):
            print(line)
    print(
        f"{found.recordings} recordings of {found.speakers} speakers, {found.minutes:.1f} min: "
        f"{len(found.problems)} problem(s), {len(found.warnings)} warning(s)"
    )
    return 1 if found.problems else 0


def _lines(level: str, findings: list["Finding"], ungrouped: bool) -> Iterator[str]:
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault("" if ungrouped else finding.kind, []).append(finding)
    for group in groups.values():
        shown = len(group) if ungrouped or len(group) <= _MOST_UNGROUPED[level] else _EXAMPLES
        yield from (f"{level}: {finding.text}" for finding in group[:shown])
        if rest := group[shown:]:
            places = _places([finding.row for finding in rest if finding.row])
            yield f"  ... {len(group):,} like these in all; also {places} (--all lists each)"


def _places(rows: list["Row"]) -> str:
    """Such as `rows 5-9, 12`, or the recordings' names if they come from a layout."""
    numbers = [row.place.rpartition(", row ")[2] for row in rows]
    if not all(map(str.isdecimal, numbers)):
        return ", ".join(repr(row.id) for row in rows[:_EXAMPLES]) + ", ..." * (
            len(rows) > _EXAMPLES
        )
    ranges = []
    for _, run_of in groupby(enumerate(sorted(set(map(int, numbers)))), lambda p: p[1] - p[0]):
        first, *later = (number for _, number in run_of)
        ranges.append(f"{first}-{later[-1]}" if later else str(first))
    return f"row{'s' * (len(rows) > 1)} {', '.join(ranges[:_MOST_RANGES])}" + ", ..." * (
        len(ranges) > _MOST_RANGES
    )
