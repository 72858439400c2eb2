"""An output folder of `breathline analyze --events`: each recording in it that was corrected."""

import os
from pathlib import Path

from breathline.corpora.manifest import FILES, REQUIRED, read_manifest
from breathline.errors import InputError
from breathline.paths import CORPUS_ROW


def rows(root: Path) -> list[dict[str, str]]:
    found = []
    for path in sorted(root.glob(f"[!.]*/{CORPUS_ROW}")):
        for row in read_manifest(path, REQUIRED).rows:
            files = [column for column in (*FILES, "belt_scale_file") if row.get(column)]
            places = {c: os.path.realpath(path.parent / row[c]) for c in files}
            found.append({**row, **places})
    if not found:
        raise InputError(
            f"{root} holds no corrected recording. Make some with `breathline analyze ... --out "
            f"{root} --events FOLDER`, or correct the corpus's `path`."
        )
    return found
