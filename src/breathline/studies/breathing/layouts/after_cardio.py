"""Speech after exercise (Columbia ICSL): `audio/ID.wav` and `respiration_belt/ID.csv`.

Adds the columns `day` and `activity` (`read`, `breathing` or `spontaneous`) for use with `where`.
Audio that has no belt file is left out.
"""

import re
from pathlib import Path

from breathline.errors import InputError

_ID = re.compile(r"(?P<day>d\d+)_(?P<speaker>P\d+)_.*clip_(?P<clip>\d+)(_\d+)*", re.IGNORECASE)
_ACTIVITIES = {"1": "read", "2": "breathing", "3": "spontaneous"}


def rows(root: Path) -> list[dict[str, str]]:
    found = []
    for path in sorted(root.glob("audio/[!.]*.[wW][aA][vV]")):
        match = _ID.fullmatch(path.stem)
        if not match:
            raise InputError(f"{path} is not named like d01_P01_6_0_clip_1.wav. Rename or move it.")
        belt = f"respiration_belt/{path.stem}.csv"
        if (root / belt).exists():
            found.append(
                {
                    "recording": path.stem,
                    "speaker": match["speaker"].upper(),
                    "audio": f"audio/{path.name}",
                    "belt": belt,
                    "day": match["day"],
                    "activity": _ACTIVITIES.get(match["clip"], match["clip"]),
                }
            )
    if not found:
        raise InputError(
            f"{root} has no pair of audio/ID.wav and respiration_belt/ID.csv. "
            "Point `path` at the folder that holds both."
        )
    return found
