"""Which label file is a recording's: the one that `--events` names, or one in that folder."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from breathline.analysis import folders
from breathline.analysis.ledger import as_ledger
from breathline.analysis.sources import SavedLabels, Source, is_folder
from breathline.corpora.manifest import choice_problems, refuse
from breathline.errors import InputError
from breathline.io.events.review import find_stamp
from breathline.io.files import read_head, read_text
from breathline.paths import CORRECTED
from breathline.seeds import file_digest

_SAVED = (".textgrid", ".eaf", ".txt")
_NAMED = (*_SAVED, ".csv", ".tsv", ".svl")
_LARGEST_BYTES = 20_000_000  # ten hours of labels take 4 MB


@dataclass(frozen=True)
class _Found:
    id: str
    saved: str
    is_kept: bool
    """It is the copy in an output folder, which gives way to the file that it was made from."""
    path: Path
    name: str = ""

    @property
    def rank(self) -> tuple[str, bool, int]:
        return self.saved, not self.is_kept, self.path.stat().st_mtime_ns


def with_labels(
    sources: list[Source], named: Path | None, cells: Mapping[str, str], out: Path | None = None
) -> list[Source]:
    """`cells` say how the files are read. `out` may hold the corrections of earlier runs."""
    if named is None:
        if options := set(cells) - {"code_page"}:
            raise InputError(f"--{min(options).replace('_', '-')} is for labels. Add --events.")
        return sources
    refuse(list(choice_problems(cells)))
    if is_folder(named):
        return _from_folder(sources, named, cells, out)
    read_head(named, allow_empty=True)
    if Source.manifest_id(named) in {source.manifest for source in sources}:
        if not any(source.listed_labels for source in sources):
            raise InputError(f"{named}: its column `events` is missing or empty. Fill it in.")
        return [_with_cells(s, {**cells, **dict(s.listed_labels)}) for s in sources]
    if len({os.path.realpath(source.path) for source in sources if not source.problem}) > 1:
        raise InputError(
            f"{named}: one label file goes with one recording. For several, give --events the "
            "folder that holds their files."
        )
    return [_with_cells(source, {**cells, "events": str(named)}) for source in sources]


def _with_cells(source: Source, cells: Mapping[str, str]) -> Source:
    return replace(source, labels=tuple(sorted(cells.items())))


def _from_folder(
    sources: list[Source], folder: Path, cells: Mapping[str, str], out: Path | None
) -> list[Source]:
    """A file that a page saved is known by its stamp, and any other by its name."""
    found = [*_stamped(_listing(folder), False), *_in_outputs(folder, False)]
    if out and out.is_dir() and not out.samefile(folder):
        found += _in_outputs(out, True)
    by_id: dict[str, list[Path]] = {}
    for one in sorted(found, key=lambda one: one.rank, reverse=True):
        by_id.setdefault(one.id, []).append(one.path)
    saved = SavedLabels(
        folder,
        by_id,
        {one.path for one in found if one.is_kept},
        {one.name: one.path for one in found if not one.is_kept},
        is_for_one=len(sources) == 1,
    )
    named = _by_name(sources, folder, {one.path for one in found})
    if not found and not named:
        raise InputError(
            f"{folder}: holds no labels that a report saved, and none named as a recording, such "
            f"as {sources[0].path.stem}.TextGrid. Save them from the report, or name their file."
        )
    return [
        replace(_with_cells(s, cells), saved=saved, named_labels=tuple(named.get(place, ())))
        for place, s in enumerate(sources)
    ]


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}).") from None


def _stamped(paths: Sequence[Path], is_kept: bool) -> Iterator[_Found]:
    """A folder such as Downloads holds much else, which is passed over."""
    for path in paths:
        try:
            is_label_file = path.suffix.lower() in _SAVED and path.is_file()
            stamp = is_label_file and find_stamp(read_text(path, _LARGEST_BYTES, True, "latin-1"))
        except (InputError, OSError):
            continue
        if stamp:
            yield _Found(stamp.id, stamp.saved, is_kept, path, stamp.name)


def _in_outputs(out: Path, is_kept: bool) -> Iterator[_Found]:
    """In each recording's folder: its corrections, or an events.TextGrid that was edited since."""
    for folder in _listing(out):
        grid, kept = folder / folders.GRID, list(_stamped([folder / CORRECTED], is_kept))
        if not is_kept and os.path.isfile(grid):  # noqa: PTH113 (false where it may not be read)
            summary = folders.stored_summary(folder)
            ledger = as_ledger(summary.get(folders.LEDGER))
            is_edited = ledger.get(folders.GRID) != file_digest(grid)
            is_later = all(grid.stat().st_mtime_ns > k.path.stat().st_mtime_ns for k in kept)
            if (owner := folders.recording_id(summary)) and is_edited and is_later:
                kept = [_Found(owner, "0", False, grid)]
        yield from kept


def _by_name(sources: list[Source], folder: Path, stamped: set[Path]) -> dict[int, list[Path]]:
    """For each source's place. Below the folder, a recording's file lies beside it."""
    listings: dict[Path, dict[str, list[Path]]] = {}
    wanted = {}
    for place, source in enumerate(sources):
        if source.problem or not os.path.lexists(source.path):
            continue
        is_below = source.path.absolute().is_relative_to(folder.absolute())
        home = source.path.parent if is_below else folder
        if home not in listings:
            listings[home] = defaultdict(list)
            for path in _listing(home):
                if path.suffix.lower() in _NAMED and path not in stamped:
                    listings[home][folders.folded(path.stem)].append(path)
        others = {os.path.realpath(p) for p in (*source.belt_files, source.turns, source.path) if p}
        for name in filter(None, (source.recording, source.path.stem)):
            files = listings[home].get(folders.folded(name), ())
            if files := [path for path in files if os.path.realpath(path) not in others]:
                wanted[place] = files
                break
    users = {(files[0], os.path.realpath(sources[place].path)) for place, files in wanted.items()}
    for path, count in Counter(path for path, _ in users).items():
        if count > 1:
            raise InputError(
                f"{path}: {count} recordings have this name. List each one's file in a manifest's "
                "column `events`, and give that manifest to --events."
            )
    return wanted
