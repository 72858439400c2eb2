"""BreathBase (Ilerialkan, 2019): four-channel recordings, or breaths already cut from them.

Names are `aa01.wav` or `aa01_filt.wav` for a whole recording, and
`aa01_filt_001_012.3456-0.3210.wav` for a breath: two letters of speaker, two digits of posture.
"""

import re
from pathlib import Path

from breathline.errors import InputError
from breathline.studies.breath_id.postures import POSTURES

_NAME = re.compile(
    r"(?P<source>(?P<speaker>[a-z]{2})(?P<posture>\d\d))(?P<filtered>_filt)?"
    r"(?P<breath>_\d+_[\d.]+-[\d.]+)?",
    re.IGNORECASE | re.ASCII,
)
_REJECTED = re.compile("_notbreath|_undecided", re.IGNORECASE)


def rows(root: Path) -> list[dict[str, str]]:
    """The cut breaths if there are any, or else the recordings; the filtered copy of either."""
    paths = [p.relative_to(root) for p in sorted(root.rglob("*")) if p.suffix.lower() == ".wav"]
    named = [(p, _NAME.fullmatch(p.stem)) for p in paths if not _REJECTED.search(p.as_posix())]
    files = [(path, name) for path, name in named if name]
    if not files:
        raise InputError(
            f"{root}: holds no file named like aa01.wav or aa01_filt_001_012.3456-0.3210.wav. "
            "Point `path` at the BreathBase folder, or write a manifest."
        )
    files = [file for file in files if file[1]["breath"]] or files
    filtered = {name["source"].lower() for _, name in files if name["filtered"]}
    found: dict[str, dict[str, str]] = {}
    for path, name in files:
        source, number = name["source"].lower(), int(name["posture"])
        if source in filtered and not name["filtered"]:
            continue
        if not 1 <= number <= len(POSTURES):
            raise InputError(
                f"{root / path}: names posture {name['posture']}, but postures run from 01 to 05. "
                "Rename the file or move it out of the corpus."
            )
        if path.stem in found:
            raise InputError(
                f"{root / path}: has the same name as {found[path.stem]['audio']}. "
                "Point `path` at a folder with one copy of each file."
            )
        found[path.stem] = {
            "recording": path.stem,
            "speaker": name["speaker"].lower(),
            "audio": path.as_posix(),
            "audio_channel": "all",
            "posture": POSTURES[number - 1],
            "source": source,
        }
    return list(found.values())
