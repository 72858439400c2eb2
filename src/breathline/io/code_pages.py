"""Text that is not Unicode, and so does not say which letters its bytes stand for."""

import codecs
import os
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from breathline.errors import InputError

# What Windows, DOS and classic Mac OS save in. Of two that fit equally, the earlier is taken.
_USUAL = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "cp850", "cp852", "cp866", "mac_roman"),
)
_SAMPLED_LINES = 20
_ASCII = "\t\n ,;.-azAZ09"
# The five bytes that Windows-1252 leaves out keep their number, so no two ids become one.
_WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def is_code_page(name: str) -> bool:
    try:
        return _ASCII.encode().decode(name) == _ASCII and "escape" not in codecs.lookup(name).name
    except (LookupError, ValueError):
        return False


def not_a_code_page(name: str) -> str:
    return f"`code_page` is {name!r}. Name one such as cp1250, cp1251, cp932, gbk or mac_roman."


def decode_as(path: Path, data: bytes, code_page: str) -> str:
    if not is_code_page(code_page):
        raise InputError(f"{path}: {not_a_code_page(code_page)}")
    try:
        return data.decode(code_page)
    except UnicodeDecodeError as error:
        line = len(data[: error.start + 1].splitlines())
        raise InputError(
            f"{path}, row {line}: is neither UTF-8 nor {code_page}. "
            "Correct `code_page`, or save the file as UTF-8."
        ) from None


def decode_guessing(data: bytes, locate: Callable[[str], Path]) -> tuple[str, str]:
    """The text, and a sentence that says what was guessed. `locate` finds the file in a cell."""
    lines = data.splitlines()
    legacy = list(islice((i for i, raw in enumerate(lines) if not _is_utf8(raw)), _SAMPLED_LINES))
    found = {page: _files_found([lines[i] for i in legacy], page, locate) for page in _USUAL}
    ranked = sorted(filter(found.get, _USUAL), key=lambda page: -found[page])
    page = next((page for page in ranked if _decodes(data, page)), "cp1252")
    if page == "cp1252":
        # Line by line, because a UTF-8 file may have had lines added by an older program.
        texts = [
            raw.decode() if _is_utf8(raw) else raw.decode("latin-1").translate(_WESTERN)
            for raw in lines
        ]
    else:
        texts = [raw.decode(page) for raw in lines]
    name = "Windows-1252" if page == "cp1252" else f"{page}, in which the files that it names exist"
    return "\n".join(texts), (
        f"is not UTF-8, so it was read as {name}: line {legacy[0] + 1} reads "
        f"{texts[legacy[0]][:80]!r}. If letters are wrong, set `code_page` or save it as UTF-8."
    )


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_utf8(raw: bytes) -> bool:
    return raw.isascii() or _decodes(raw, "utf-8")


def _files_found(lines: list[bytes], page: str, locate: Callable[[str], Path]) -> int:
    """How many cells name a file when read in `page`. Only cells beyond ASCII can tell."""
    text = b"\n".join(line[:4096] for line in lines).decode(page, "replace")
    quoted_or_plain = (a or b for a, b in re.findall(r'"([^"\n]*)"|([^"\n\t;,|]+)', text))
    cells = {cell.strip() for cell in quoted_or_plain if not cell.isascii()}
    return sum(os.path.lexists(locate(cell)) for cell in sorted(cells)[: 5 * _SAMPLED_LINES])
