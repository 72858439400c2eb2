"""The breathing corpus of the ComParE 2020 challenge: `wav/*.wav` and `lab/labels.csv`.

The development partition is what gets tested, as in the papers, since the challenge keeps the
belts of its test partition. That one is predicted for the submission file, but never scored.
"""

import re
from pathlib import Path

from breathline.errors import InputError

_SPLITS = {"train": "train", "devel": "test", "test": "unlabelled"}


def rows(root: Path) -> list[dict[str, str]]:
    found = [
        {
            "recording": path.stem,
            "speaker": path.stem,
            "audio": f"wav/{path.name}",
            "belt": "lab/labels.csv",
            "belt_key": path.name,
            "split": _SPLITS[match[1]],
            "partition": match[1],
        }
        for path in sorted(root.glob("wav/*"))
        if (match := re.fullmatch(r"(train|devel|test)_\d+\.wav", path.name))
    ]
    if not found:
        raise InputError(
            f"{root} has no files like wav/train_00.wav. "
            "Point `path` at the folder that holds wav/ and lab/."
        )
    return found
