"""The Parquet and JSON files that breathline stores, each with its format version."""

import json
import zlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from breathline.errors import InputError
from breathline.io.atomic import atomic, write_text

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_KEY = b"breathline"
_FOOTER_KEY = b"breathline_crc32"  # optional in version 1


def damaged(path: Path | str, cause: object) -> InputError:
    return InputError(
        f"{path} is damaged or was not written by breathline ({cause}). "
        "Delete it and run the workflow again to rebuild it."
    )


def check_version(path: Path | str, header: Any) -> None:
    version = header.get("format_version") if isinstance(header, dict) else None
    if not isinstance(version, int):
        raise damaged(path, "it has no format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this breathline reads up to "
            f"{FORMAT_VERSION}. Upgrade breathline."
        )


def write_parquet(path: Path | str, frame: "pd.DataFrame", **header: Any) -> None:
    """Store a table, and JSON-like facts about it that come back as `frame.attrs`."""
    import pyarrow as pa  # not at the top, as the small install lacks it
    import pyarrow.parquet as pq

    table = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1)
    text = json.dumps({"format_version": FORMAT_VERSION, **header}).encode()
    ours = {_KEY: text, _FOOTER_KEY: _footer_checksum(text, table.column_names)}
    table = table.replace_schema_metadata(table.schema.metadata | ours)
    with atomic(path) as partial:
        pq.write_table(table, partial, write_page_checksum=True)


def read_parquet(path: Path | str, is_ours: bool = True) -> "pd.DataFrame":
    """Unless `is_ours`, it may also be a file that another program wrote."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            metadata = file.schema_arrow.metadata or {}
            if not is_ours and _KEY not in metadata:
                return file.read(use_threads=False).to_pandas(use_threads=False)
            header = json.loads(metadata.get(_KEY, "null"))
            check_version(path, header)
            frame = file.read(use_threads=False).to_pandas(use_threads=False)
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, pa.ArrowException) as error:
        if not is_ours:
            raise InputError(f"{path} cannot be read as Parquet ({error}).") from None
        raise damaged(path, error) from None
    checksum = _footer_checksum(metadata[_KEY], list(frame.columns))
    if metadata.get(_FOOTER_KEY, checksum) != checksum:
        raise damaged(path, "the checksum of its header and column names is wrong")
    frame.attrs = header
    return frame


def _footer_checksum(header: bytes, columns: list[str]) -> bytes:
    """Parquet's own checksums cover its pages alone."""
    return b"%d" % zlib.crc32(header + json.dumps(list(map(str, columns))).encode())


def write_json(path: Path | str, content: dict[str, Any]) -> None:
    versioned = {"format_version": FORMAT_VERSION, **content}
    write_text(path, json.dumps(versioned, indent=1, default=lambda value: value.tolist()) + "\n")


def read_json(path: Path | str) -> dict[str, Any]:
    try:
        content = json.loads(Path(path).read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise damaged(path, error) from None
    check_version(path, content)
    return dict(content)
