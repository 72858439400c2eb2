"""Transcripts in WebVTT or SubRip, whose cues name their speakers.

The standard's way is a voice tag, `<v Ann Lee>`, as Teams writes it. Zoom begins the text with
`Ann Lee: `, WhisperX with `[SPEAKER_00]: `, and Webex quotes the name in the cue's identifier.
"""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from breathline.errors import InputError
from breathline.io.turns.turn import UNNAMED, Turn

_STAMP = r"(?:(\d+):)?(\d+):([0-5]?\d)(?:[.,](\d+))?"
_TIMING = re.compile(rf"\s*{_STAMP}\s*-->\s*{_STAMP}(?:\s.*)?")
_VOICE = re.compile(r"<v(?:\.[^\s>]*)?\s+([^>]*)>")
_TAG = re.compile(r"<[^>]*>")
_PREFIX = re.compile(r"(?:- ?|>> ?)?(?:\[([^\]]{1,80})\]:|([^:]{1,80}?) ?(?::(?:\s|$)|\uff1a))")
_QUOTED = re.compile(r'\d+ "(.+)"')


@dataclass(frozen=True)
class _Cue:
    line: int
    identifier: str
    stamps: tuple[str, ...]
    """Hours, minutes, seconds and fraction of its start, then of its end."""
    text: str


def recognises(text: str) -> bool:
    opening = text[:4096].lstrip()
    return opening.startswith("WEBVTT") or any(map(_TIMING.fullmatch, opening.split("\n")))


def read(path: Path, text: str) -> list[Turn]:
    cues = [cue for cue in _cues(path, text.split("\n")) if _TAG.sub("", cue.text).strip()]
    ways: list[Callable[[_Cue], list[str]]] = [_voices, _quoted, _prefixes]
    names = next((way for way in ways if any(map(way, cues))), _prefixes)
    counts_ms = _counts_milliseconds(cues)
    if counts_ms and names is not _voices and all("\n" in cue.text for cue in cues):
        names = _first_line
    turns = []
    for cue in cues:
        start_s, end_s = (_seconds(s, counts_ms) for s in (cue.stamps[:4], cue.stamps[4:]))
        if end_s < start_s:
            raise InputError(f"{path}, line {cue.line}: the cue ends before it starts. Correct it.")
        turns += [Turn(start_s, end_s, " ".join(n.split())) for n in names(cue) or [UNNAMED]]
    return turns


def _cues(path: Path, lines: list[str]) -> Iterator[_Cue]:
    is_note = False
    for at, line in enumerate(lines):
        before = lines[at - 1].strip() if at else ""
        is_note = is_note if before else line.startswith("NOTE")
        if timing := _TIMING.fullmatch(line):
            following = (lines[i] for i in range(at + 1, len(lines)))
            said = takewhile(lambda text: text.strip() and not _TIMING.fullmatch(text), following)
            yield _Cue(at + 1, before, timing.groups(""), "\n".join(said))
        elif "-->" in line and re.match(r"\s*-?\d+:", line) and not is_note:
            raise InputError(
                f"{path}, line {at + 1}: {line.strip()[:60]!r} is not a cue's times. "
                "Write them as 00:01:02.500 --> 00:01:04.000."
            )


def _voices(cue: _Cue) -> list[str]:
    return [html.unescape(name) for name in _VOICE.findall(cue.text)]


def _quoted(cue: _Cue) -> list[str]:
    return [found[1]] if (found := _QUOTED.match(cue.identifier)) else []


def _first_line(cue: _Cue) -> list[str]:
    """As older Teams saves a transcript as text."""
    return cue.text.split("\n")[:1]


def _prefixes(cue: _Cue) -> list[str]:
    """A later line of the cue names another speaker only after a dash."""
    first, *later = html.unescape(_TAG.sub("", cue.text)).strip().split("\n")
    lines = [first, *(line for line in later if line.startswith("-"))]
    return [found[1] or found[2] for found in map(_PREFIX.match, lines) if found]


def _counts_milliseconds(cues: list[_Cue]) -> bool:
    """Older Teams pads no field, so that its 0:0:3.40 is 3.040 s. It counts in steps of 10 ms."""
    fractions = [fraction for cue in cues for fraction in cue.stamps[3::4]]
    return (
        any(len(cue.stamps[1]) == 1 and cue.stamps[0] for cue in cues)
        and any(len(fraction) == 3 for fraction in fractions)
        and all(fraction.endswith("0") for fraction in fractions if len(fraction) < 3)
    )


def _seconds(stamp: tuple[str, ...], counts_ms: bool) -> float:
    hours, minutes, seconds, fraction = stamp
    whole = 3600 * int(hours or 0) + 60 * int(minutes) + int(seconds)
    return whole + (int(fraction) / 1000 if counts_ms else float(f"0.{fraction}"))
