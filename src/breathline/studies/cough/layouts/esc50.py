"""ESC-50 (Piczak, 2015): `audio/*.wav` and `meta/esc50.csv`.

Clips cut from one source recording count as one speaker, and the official folds are kept.
"""

from pathlib import Path

from breathline.errors import InputError
from breathline.io.tables import read_table

_COLUMNS = ("filename", "fold", "category", "src_file")


def rows(root: Path) -> list[dict[str, str]]:
    path = root / "meta" / "esc50.csv"
    if not path.is_file():
        raise InputError(f"{path} is missing. Point `path` at the folder with audio/ and meta/.")
    table = read_table(path, _COLUMNS)
    if missing := [name for name in _COLUMNS if name not in table.columns]:
        raise InputError(f"{path} has no column {', '.join(missing)}. Use the file as published.")
    for row, line in zip(table.rows, table.lines, strict=True):
        if empty := [name for name in _COLUMNS if not row[name]]:
            raise InputError(f"{path}, row {line}: {', '.join(empty)} is empty. Fill it in.")
    return [
        {
            "recording": Path(row["filename"]).stem,
            # The official folds stand even where they part the clips of one source.
            "speaker": f"{row['fold']}-{row['src_file']}",
            "audio": f"audio/{row['filename']}",
            "label": "cough" if row["category"] == "coughing" else row["category"],
            "fold": row["fold"],
        }
        for row in table.rows
    ]
