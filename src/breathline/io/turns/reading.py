"""Reading a file of turns: find its format, and the recording's part of it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path, PureWindowsPath
from unicodedata import normalize

from breathline.errors import InputError
from breathline.io import limits
from breathline.io.audio import AUDIO_SUFFIXES
from breathline.io.files import read_head, read_text, text_encoding, warn
from breathline.io.turns import captions, rttm, tiers
from breathline.io.turns.turn import Turn

TURN_SUFFIXES = (".rttm", ".TextGrid", ".textgrid", ".vtt", ".transcript.vtt", ".srt", ".eaf")
"""For finding a recording's turns in a folder. Reading goes by contents alone."""

_NO_ID = ("", "<na>", "waveform", "audio", "stream")  # pyannote's, for audio without a name
_FORMATS = "RTTM, a TextGrid with a tier for each speaker, or WebVTT whose cues name them"


def read_turns(path: Path, names: Sequence[str] = (), is_shared: bool = False) -> list[Turn]:
    """`names` are those by which an RTTM file may know the recording, the best first.

    A file that `is_shared` by several recordings must know it.
    """
    read_head(path)
    facts = path.stat()
    recordings = _recordings(path, facts.st_size, facts.st_mtime_ns)
    if not any(turn.speaker for turns in recordings.values() for turn in turns):
        raise InputError(f"{path}: names no speaker. Give {_FORMATS}.")
    by_id = {_plain(name): name for name in recordings}
    for name in names:
        if (own := name if name in recordings else by_id.get(_plain(name))) is not None:
            return recordings[own]
    first, *others = recordings
    if is_shared and not first:
        raise InputError(
            f"{path}: holds the turns of one recording, and several are analysed. Name a folder of "
            "such files, or each one in a manifest's column `turns`."
        )
    if others or is_shared:
        shown = ", ".join(list(recordings)[:5]) + ", ..." * (len(recordings) > 5)
        wanted = " or ".join(map(repr, names)) or "this recording"
        raise InputError(
            f"{path}: has no turns for {wanted}, only for {shown}. Its second field must be the "
            "audio file's name, or a manifest's `recording`."
        )
    if names and first.casefold() not in _NO_ID:
        warn(path, f"its turns are those of {first!r}. Check that this is the same recording.")
    return recordings[first]


@lru_cache(maxsize=2)  # one RTTM file may serve thousands of recordings
def _recordings(path: Path, *_stamp: int) -> dict[str, list[Turn]]:
    """By the recording's id, which only RTTM has."""
    if text_encoding(read_head(path)):
        text = read_text(path, limits.MAX_TABLE_BYTES)
        if captions.recognises(text):
            return {"": captions.read(path, text)}
        if path.suffix.lower() == ".rttm" or ("ooTextFile" not in text and rttm.recognises(text)):
            return rttm.read(path, text)
    try:
        return {"": tiers.read(path)}
    except InputError as error:
        if path.suffix in TURN_SUFFIXES:
            raise
        raise InputError(f"{error} Turns are read from {_FORMATS}.") from None


def _plain(name: str) -> str:
    """Without folder, extension and case. RTTM has no room for spaces, so they become `_`."""
    file = PureWindowsPath(name)
    name = file.stem if file.suffix.lower() in AUDIO_SUFFIXES else file.name
    return re.sub(r"\s", "_", normalize("NFC", name)).casefold()
