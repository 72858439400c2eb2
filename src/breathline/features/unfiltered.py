"""A shard's recordings as they were before the high-pass, for pre-trained encoders.

They were trained on audio with its rumble, and their features change when that is taken away.
Reading the files again costs far less than an encoder does, and less than storing them twice.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from breathline.corpora.manifest import read_rows
from breathline.corpora.prepare import prepare
from breathline.corpora.prepared import Recording
from breathline.corpora.settings import Options
from breathline.errors import InputError
from breathline.options import Settings, pick


def unfiltered(
    recordings: Iterable[Recording], corpus: Settings, scratch: Path
) -> Iterator[Recording]:
    """`corpus` is what the shard was prepared with: its settings and its source."""
    options = replace(pick(Options, corpus), highpass_hz=0)
    rows = {row.id: row for row in read_rows(corpus)}
    scratch.mkdir(parents=True, exist_ok=True)
    for recording in recordings:
        again = prepare(rows[recording.id], options, scratch)[0] if recording.id in rows else None
        if again is None or again.audio_digest != recording.audio_digest:
            raise InputError(
                f"{recording.origin} has changed since it was prepared. Run the workflow again."
            )
        yield replace(recording, audio=again.audio)
