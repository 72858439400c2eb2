"""What to analyse: files, the recordings below folders, and the rows of manifests."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from breathline.errors import InputError
from breathline.io.audio import AUDIO_SUFFIXES
from breathline.io.files import read_head
from breathline.io.tables import parse_number, read_table, resolve_path
from breathline.io.turns import TURN_SUFFIXES
from breathline.seeds import digest

MANIFEST_SUFFIXES = (".csv", ".tsv", ".xlsx")
REPORT_PARTS = "report_parts"
"""The folder beside a long report, whose sound is no new recording."""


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
    turns: Path | None = None
    turn_speaker: str = ""
    """Whose turns to analyse, by their name in `turns`. Empty for each speaker's."""
    shares_turns: bool = False
    """Whether `turns` was named for several recordings at once."""

    @cached_property
    def id(self) -> str:
        """Tells it from every other source, and gives away nothing of its path."""
        channel = None if self.channel is None else str(self.channel).strip().lower()
        channel = {"left": "0", "right": "1"}.get(channel or "", channel)
        place = os.path.realpath(str(self.path).replace("\0", ""))
        speaker = [self.turn_speaker.casefold()] if self.turn_speaker else []
        return digest(place, channel, self.start_s, self.end_s, *speaker)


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
        and path.parent.name != REPORT_PARTS
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    if not files:
        raise InputError(f"{folder} holds no audio files. Name another folder, or a file.")
    return files


def find_sources(
    paths: Sequence[Path], channel: int | str | None, turns: Path | None = None, speaker: str = ""
) -> list[Source]:
    """What cannot be listed comes back as a source with a `problem`, so that the rest goes on."""
    sources: list[Source] = []
    for path in paths:
        try:
            if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
                sources += [
                    Source(file, channel, turn_speaker=speaker) for file in audio_files(path)
                ]
            elif path.suffix.lower() in MANIFEST_SUFFIXES:
                sources += _manifest(path, channel, turns is not None, speaker)
            else:
                sources.append(Source(path, channel, turn_speaker=speaker))
        except InputError as error:
            sources.append(Source(path, problem=str(error)))
    in_manifests = {source.id for source in sources if source.origin}
    unique = {(s.id, s.origin): s for s in sources if s.origin or s.id not in in_manifests}
    if speaker and not turns and not any(source.turns for source in sources):
        raise InputError("--speaker needs to know who speaks when. Add --turns FILE.")
    return with_turns(list(unique.values()), turns)


def with_turns(sources: list[Source], turns: Path | None) -> list[Source]:
    """`turns`, a file or a folder of them, serves the sources that name none of their own."""
    if turns and not os.path.isdir(turns):  # noqa: PTH112 (as above)
        read_head(turns)
    served = [source for source in sources if source.turns is None and not source.problem]
    files = {(os.path.realpath(s.path), s.recording or s.path.stem) for s in served if turns}
    is_shared = len({place for place, _ in files}) > 1
    namesakes = Counter(name for _, name in files)

    def completed(source: Source) -> Source:
        if source.turns or source.problem:
            return source
        if turns is None:
            problem = f"{source.path}: a speaker is named, but no turns. Add --turns or `turns`."
            return replace(source, problem=problem) if source.turn_speaker else source
        name = source.recording or source.path.stem
        is_beside = turns.is_dir() and source.path.absolute().is_relative_to(turns.absolute())
        if namesakes[name] > 1 and not is_beside:
            problem = (
                f"{source.path}: another recording is named {name!r} too, so {turns} cannot tell "
                "them apart. Name each one's file in a manifest's column `turns`."
            )
            return replace(source, problem=problem)
        if not turns.is_dir():
            return replace(source, turns=turns, shares_turns=is_shared)
        folder = source.path.parent if is_beside else turns
        for stem in (name, source.path.stem):
            for file in (folder / f"{stem}{suffix}" for suffix in TURN_SUFFIXES):
                if os.path.isfile(file):  # noqa: PTH113 (as above)
                    return replace(source, turns=file)
        problem = f"{source.path}: {folder} has no {name}.rttm, .TextGrid or .vtt. Add its turns."
        return replace(source, problem=problem)

    return list(map(completed, sources))


def _manifest(
    path: Path, channel: int | str | None, has_turns: bool, speaker: str
) -> Iterator[Source]:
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
        turns = resolve_path(path.parent, cells["turns"]) if cells.get("turns") else None
        # `speaker` names the person from call to call, and a diariser's label holds for one call.
        usual = cells.get("speaker", "") if turns or has_turns else ""
        label = cells.get("turn_speaker") or speaker or ("" if "turn_speaker" in cells else usual)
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
            turns=turns,
            turn_speaker=label,
        )


def _number(cells: Mapping[str, str], column: str) -> float | None:
    return parse_number(cells[column]) if cells.get(column) else None
