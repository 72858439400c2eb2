"""CSV files that are safe to open in a spreadsheet."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from breathline.io.atomic import atomic

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|\t")
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")


def write_csv(path: Path | str, frame: "pd.DataFrame", digits: int | None = 6) -> None:
    """Write UTF-8 without the index. Floats get `digits` significant digits, or all for None."""

    def cell(value: Any) -> Any:
        if isinstance(value, float) and digits and value == value:
            return f"{value:.{digits}g}"
        return neutralised(value) if isinstance(value, str) else value

    safe = frame.copy(deep=False)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufmM":
            values = [cell(value) for value in frame.iloc[:, position]]
            safe.isetitem(position, np.array(values, dtype=object))
    safe.columns = [neutralised(str(name)) for name in frame.columns]
    with atomic(path) as partial:
        safe.to_csv(
            partial,
            index=False,
            encoding="utf-8",
            lineterminator="\n",
            float_format=f"%.{digits}g" if digits else None,
            compression=None,
        )


def neutralised(text: str) -> str:
    """Text with an apostrophe in front if a spreadsheet would run it as a formula."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")  # a bare \r would start a new row
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
