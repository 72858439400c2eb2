"""What to analyse: files, the recordings below folders, and the rows of manifests."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from breathline.analysis.searching import audio_files
from breathline.corpora.manifest import Row, choice_problems, read_manifest
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io.audio import Excerpt
from breathline.io.files import read_head, resolve_path
from breathline.io.turns import TURN_SUFFIXES
from breathline.seeds import digest

MANIFEST_SUFFIXES = (".csv", ".tsv", ".xlsx")
_FURTHER_COLUMNS = ("date", "channel", "turns", "turn_speaker")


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
    manifest: str = ""
    """Tells its manifest from any other."""
    samples: Signal | None = None
    """Audio in memory, for which `path` is only a name."""

    @property
    def excerpt(self) -> Excerpt:
        if self.samples is None:
            return Excerpt(self.path, self.channel, self.start_s, self.end_s)
        return Excerpt(self.samples, self.channel, self.samples.start_s)

    @cached_property
    def id(self) -> str:
        """Tells it from every other source, and gives away nothing of its path."""
        channel = None if self.channel is None else str(self.channel).strip().lower()
        channel = {"left": "0", "right": "1"}.get(channel or "", channel)
        place = os.path.realpath(str(self.path).replace("\0", ""))
        if (held := self.samples) is not None:
            content = hashlib.sha256(held.samples.data).hexdigest()
            place = digest(content, held.samples.shape, held.rate, held.start_s)
        speaker = [self.turn_speaker.casefold()] if self.turn_speaker else []
        return digest(place, channel, self.start_s, self.end_s, *speaker)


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
    table = read_manifest(path, ["audio"], further=_FURTHER_COLUMNS)
    if not table.rows:
        raise InputError(f"{path} lists no recordings. Put their paths in its column `audio`.")
    manifest = digest(os.path.realpath(path))
    for cells, line in zip(table.rows, table.lines, strict=True):
        part = {column: cells[column] for column in ("start_s", "end_s") if cells.get(column)}
        row = Row(part, path.parent, f"{path}, row {line}")
        problem = (
            " ".join(choice_problems(part)) if cells["audio"] else "`audio` is empty. Fill it in."
        )
        turns = resolve_path(path.parent, cells["turns"]) if cells.get("turns") else None
        # `speaker` names the person from call to call, and a diariser's label holds for one call.
        usual = cells.get("speaker", "") if turns or has_turns else ""
        label = cells.get("turn_speaker") or speaker or ("" if "turn_speaker" in cells else usual)
        yield Source(
            resolve_path(path.parent, cells["audio"]),
            cells.get("audio_channel") or cells.get("channel") or channel,
            None if problem else row.number("start_s"),
            None if problem else row.number("end_s"),
            recording=cells.get("recording", ""),
            speaker=cells.get("speaker", ""),
            date=cells.get("date", ""),
            origin=row.place,
            problem=problem,
            turns=turns,
            turn_speaker=label,
            manifest=manifest,
        )
