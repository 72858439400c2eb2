"""Write into a folder that people use too, and replace only what breathline left there.

A ledger maps each file that was written, by its path within the folder, to a digest of its bytes.
A file that is not in it, or that has changed, is a person's. It stays, and ours gets another name.
"""

import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from breathline.io.locks import locked
from breathline.seeds import file_digest

Ledger = dict[str, str]

STAGE = ".partial"
_OTHER_NAME = re.compile(r"\.new(-\d+)?(?=\.[^.]+$)")


def as_ledger(stored: Any) -> Ledger:
    """It may have been edited, and must not lead out of its folder."""
    entries = stored.items() if isinstance(stored, dict) else ()
    return {
        name: digest
        for name, digest in entries
        if digest and not re.search(r"^$|^/|^\w:|\\|\x00", name) and ".." not in name.split("/")
    }


def unchanged(folder: Path, ledger: Mapping[str, str]) -> Ledger:
    return {name: was for name, was in ledger.items() if _digest(folder / name) == was}


def ledger_of(stage: Path) -> Ledger:
    files = sorted(path for path in stage.rglob("*") if path.is_file())
    return {path.relative_to(stage).as_posix(): file_digest(path) for path in files}


def usual_name(name: str) -> str:
    """`events.csv` for `events.new.csv`."""
    return _OTHER_NAME.sub("", name)


@contextmanager
def staging(stage: Path) -> Iterator[None]:
    """An empty folder that no other run uses meanwhile. The next one clears what a kill left."""
    stage.parent.mkdir(parents=True, exist_ok=True)
    with locked(_lock_of(stage)):
        shutil.rmtree(stage, ignore_errors=True)
        stage.mkdir()
        try:
            yield
        finally:
            shutil.rmtree(stage, ignore_errors=True)


def clear_after_a_kill(stage: Path) -> None:
    if stage.exists() or _lock_of(stage).exists():
        with staging(stage):
            pass


def _lock_of(stage: Path) -> Path:
    return stage.with_name(f"{stage.name}.lock")


@dataclass(frozen=True)
class Replacement:
    """Staged files, and where in a folder they go."""

    stage: Path
    folder: Path
    places: dict[str, str]
    """For each staged file, its name in the folder."""
    ledger: Ledger
    """Of the staged files, once they are there."""
    outdated: Ledger
    """Our own unchanged files, which give way."""

    @staticmethod
    def plan(stage: Path, folder: Path, outdated: Ledger) -> "Replacement":
        staged, places = ledger_of(stage), {}
        for name in staged:
            places[name] = next(
                place
                for place in _names(name)
                if place in outdated or _is_expendable(folder / place, stage / name)
            )
        ledger = {place: staged[name] for name, place in places.items()}
        return Replacement(stage, folder, places, ledger, outdated)

    @property
    def warnings(self) -> list[str]:
        return [
            f"{self.folder / name} was changed by hand or is not breathline's, so it is kept as it "
            f"is. The new one is {PurePosixPath(place).name}."
            for name, place in self.places.items()
            if place != name
        ]

    def carry_out(self, record: Path, name: str) -> None:
        """`record` holds the new ledger, and becomes `name`.

        It goes in after the old files have left and before the new ones come. So wherever a kill
        falls, no file of ours passes for a person's, and old and new never lie side by side.
        """
        same = {name for name, was in self.outdated.items() if self.ledger.get(name) == was}
        for old in self.outdated.keys() - same:
            (self.folder / old).unlink(missing_ok=True)
            if "/" in old:
                with suppress(OSError):  # unless it holds more
                    (self.folder / old).parent.rmdir()
        record.replace(self.folder / name)
        for staged, place in self.places.items():
            if place not in same:  # or a backup would take it for changed
                (self.folder / place).parent.mkdir(exist_ok=True)
                (self.stage / staged).replace(self.folder / place)


def _names(name: str) -> Iterator[str]:
    stem, ending = os.path.splitext(name)  # noqa: PTH122 (the name has forward slashes)
    yield name
    yield f"{stem}.new{ending}"
    yield from (f"{stem}.new-{number}{ending}" for number in count(2))


def _is_expendable(path: Path, new: Path) -> bool:
    """Whether nothing is lost with it: it is absent, the same as `new`, or what a fault leaves.

    That is blanks, a header alone, or a copy that breaks off within a line. One that lacks whole
    rows may have been corrected.
    """
    if not os.path.lexists(path):
        return True
    if not _digest(path) or path.stat().st_size > new.stat().st_size:
        return False
    held, whole = path.read_bytes(), new.read_bytes()
    is_broken_off = held.count(b"\n") <= 1 or b"\n" not in whole[len(held) - 1 : len(held) + 1]
    is_blank = not held.strip(b" \t\r\n\0")
    return held == whole or is_blank or (whole.startswith(held) and is_broken_off)


def _digest(path: Path) -> str:
    return file_digest(path) if path.is_file() else ""
