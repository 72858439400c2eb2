"""A belt's file as a format's reader is given it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from breathline.errors import InputError
from breathline.io import limits
from breathline.io.files import ChoiceNeeded, decode_text, is_gzip, read_bytes, text_encoding

_OPENING_CHARACTERS = 8192


@dataclass(frozen=True)
class BeltSource:
    path: Path
    head: bytes
    """The first few thousand bytes."""
    rate: float | None
    """The user's `belt_rate`."""
    block: int | None
    code_page: str | None

    @property
    def is_text(self) -> bool:
        return is_gzip(self.head) or text_encoding(self.head) is not None

    @cached_property
    def text(self) -> str:
        data = read_bytes(self.path, limits.MAX_BELT_TEXT_BYTES)
        return decode_text(self.path, data, self.code_page).rstrip("\n ")

    @property
    def opening(self) -> str:
        """The start of the text, by which a format is recognised. Empty for a binary file."""
        return self.text[:_OPENING_CHARACTERS] if self.is_text else ""

    def chosen_block(self, blocks: list[str]) -> int:
        """The index of the block to read, given a few words on each block."""
        if self.block is None and len(blocks) == 1:
            return 0
        if self.block is not None and self.block in range(len(blocks)):
            return int(self.block)
        cause = (
            f"holds {len(blocks)} blocks" if self.block is None else f"has no block {self.block}"
        )
        listed = "; ".join(f"{i}: {words}" for i, words in enumerate(blocks[:20]))
        raise (ChoiceNeeded if self.block is None else InputError)(
            f"{self.path}: {cause} ({listed}{'; ...' * (len(blocks) > 20)}). "
            "Set belt_block to the number of one, counted from 0."
        )


@contextmanager
def library_errors(path: Path, kind: str) -> Iterator[list[warnings.WarningMessage]]:
    """Collect a parser's warnings, and turn whatever it raises on a bad file into a refusal."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert caught is not None
            yield caught
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: is a damaged or cut-off {kind} file ({error}). "
            "Copy it again, or export the belt as text."
        ) from None
