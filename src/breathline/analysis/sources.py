"""What to analyse: files, the recordings below folders, and the rows of manifests."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from breathline.errors import InputError
from breathline.io.audio import AUDIO_SUFFIXES
from breathline.io.tables import parse_number, read_table, resolve_path
from breathline.seeds import digest

MANIFEST_SUFFIXES = (".csv", ".tsv", ".xlsx")


@dataclass(frozen=True)
class Source:
    path: Path
    channel: int | str | None = None
    start_s: float | None = None
    end_s: float | None = None
    recording: str = ""
    speaker: str = ""
    date: str = ""
    origin: str = ""
    """The manifest and row that name it."""
    problem: str = ""
    """Why it cannot be analysed, if that is known before it is read."""

    @property
    def id(self) -> str:
        """Tells it from every other source, and gives away nothing of its path."""
        channel = None if self.channel is None else str(self.channel).strip().lower()
        channel = {"left": "0", "right": "1"}.get(channel or "", channel)
        place = os.path.realpath(str(self.path).replace("\0", ""))
        return digest(place, channel, self.start_s, self.end_s)


def printable(text: str) -> str:
    """With a question mark for each byte of a file's name that is no Unicode."""
    return text.encode("utf-8", "replace").decode()


def audio_files(folder: Path) -> list[Path]:
    """Those below it in order of their paths, but for hidden ones."""
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in AUDIO_SUFFIXES
        and not path.is_dir()
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    if not files:
        raise InputError(f"{folder} holds no audio files. Name another folder, or a file.")
    return files


def find_sources(paths: Sequence[Path], channel: str | None) -> list[Source]:
    """What cannot be listed comes back as a source with a `problem`, so that the rest goes on."""
    sources: list[Source] = []
    for path in paths:
        try:
            if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
                sources += [Source(file, channel) for file in audio_files(path)]
            elif path.suffix.lower() in MANIFEST_SUFFIXES:
                sources += _manifest(path, channel)
            else:
                sources.append(Source(path, channel))
        except InputError as error:
            sources.append(Source(path, problem=str(error)))
    in_manifests = {source.id for source in sources if source.origin}
    unique = {(s.id, s.origin): s for s in sources if s.origin or s.id not in in_manifests}
    return list(unique.values())


def _manifest(path: Path, channel: str | None) -> Iterator[Source]:
    table = read_table(path, expect=("audio", "speaker", "date"))
    if "audio" not in table.columns or not table.rows:
        raise InputError(f"{path} lists no recordings. Give it a column `audio` with their paths.")
    for row, line in zip(table.rows, table.lines, strict=True):
        cells = {re.sub(r"\W+", "_", name).strip("_"): text for name, text in row.items()} | row
        problem = "" if cells["audio"] else "`audio` is empty. Fill it in."
        try:
            start_s, end_s = _number(cells, "start_s"), _number(cells, "end_s")
        except ValueError as error:
            start_s, end_s, problem = None, None, f"`start_s` and `end_s` must be numbers: {error}"
        yield Source(
            resolve_path(path.parent, cells["audio"]),
            cells.get("audio_channel") or cells.get("channel") or channel,
            start_s,
            end_s,
            recording=cells.get("recording", ""),
            speaker=cells.get("speaker", ""),
            date=cells.get("date", ""),
            origin=f"{path}, row {line}",
            problem=problem,
        )


def _number(cells: Mapping[str, str], column: str) -> float | None:
    return parse_number(cells[column]) if cells.get(column) else None
