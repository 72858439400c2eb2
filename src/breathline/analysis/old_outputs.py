"""Which files are breathline's own in a folder of version 0.1, which kept no ledger."""

import re
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pandas as pd

from breathline.analysis import folders
from breathline.analysis.ledger import Ledger
from breathline.paths import REPORT, REPORT_PARTS
from breathline.seeds import file_digest

_FOOTER = b"<footer>breathline "
_TABLE_HEADER = b"recording,speaker,date,file,folder,breaths_per_min,breaths,breath_group_s,"


def recording_ledger(folder: Path, summary: dict[str, Any]) -> Ledger:
    files = (
        [folder / folders.CURVE] if _bytes(folder / folders.CURVE).startswith(b"time_s,") else []
    )
    if _FOOTER in _bytes(folder / REPORT):
        parts = folder / REPORT_PARTS
        files += [folder / REPORT, *parts.glob("sound.mp3"), *parts.glob("tiles-*.js")]
    if _events_agree(folder, list(summary.get("speakers", ()))):
        files += [folder / folders.EVENTS, folder / folders.GRID]
    return {file.relative_to(folder).as_posix(): file_digest(file) for file in files}


def _events_agree(folder: Path, speakers: list[str]) -> bool:
    """The TextGrid was made from the rows of events.csv. An edit to either parts the two."""
    grid = _bytes(folder / folders.GRID)
    end = re.search(rb"xmax = (\S+)", grid)
    try:
        events = pd.read_csv(folder / folders.EVENTS, dtype={"speaker": str}, keep_default_na=False)
        with tempfile.TemporaryDirectory() as scratch:
            again = Path(scratch, folders.GRID)
            folders.write_grid(again, events, speakers, float(end[1] if end else "nan"))
            is_plain = set(events) <= {"kind", "start_s", "end_s", "score", "speaker"}
            return is_plain and again.read_bytes() == grid
    except Exception:  # whatever cannot be read as ours is not ours
        return False


def trend_pages(out: Path) -> dict[str, list[str]]:
    """Each page, with the folders of the recordings that it links to."""
    pages = {path: _bytes(path) for path in (out / folders.TRENDS).glob("*.html")}
    link = rf'href="\.\./([^"/]+)/{REPORT}"'
    return {
        f"{folders.TRENDS}/{path.name}": list(
            map(unquote, re.findall(link, page.decode("latin-1")))
        )
        for path, page in pages.items()
        if _FOOTER in page
    }


def is_table(path: Path) -> bool:
    """Whether it began as ours. Nothing shows whether a person has since changed a cell."""
    return _bytes(path).startswith(_TABLE_HEADER)


def _bytes(path: Path) -> bytes:
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError:
        return b""
