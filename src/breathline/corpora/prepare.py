"""From a manifest's row to a recording: read, resample, filter, sync and check."""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from breathline.corpora import quality
from breathline.corpora.belts import conditioned, read_row_belt
from breathline.corpora.events import named_events, reviewed_only, row_labels
from breathline.corpora.manifest import Row, refuse
from breathline.corpora.prepared import Recording
from breathline.corpora.references import KINDS, kinds_in
from breathline.corpora.settings import Options
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.blockwise import blockwise, joined
from breathline.dsp.filters import highpass_blocks
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import LEVEL_FRAMES_S, centred_framing, level_db
from breathline.errors import InputError, note, noted
from breathline.io.audio import read_audio_checked
from breathline.io.mapped import blocks_of, gathered
from breathline.seeds import cached_file_digest

Checks = dict[str, Any]
"""One row of qc.csv."""


def prepare_all(
    rows: Sequence[Row], options: Options, scratch: Path | None = None
) -> Iterator[tuple[Recording | None, Checks]]:
    """Prepare each row. Bad rows are skipped or, by default, named in one error at the end."""
    problems = []
    for row in rows:
        try:
            yield prepare(row, options, scratch)
        except InputError as error:
            problems.append(f"{row.origin}: {error}")
            yield None, quality.skipped(row, str(error))
    if options.on_bad_file == "stop":
        refuse(problems)


def prepare(row: Row, options: Options, scratch: Path | None = None) -> tuple[Recording, Checks]:
    """Given a `scratch` folder, long audio is kept there and not in memory."""
    with noted() as notes:
        audio, facts = read_audio_checked(
            row.file("audio"),
            options.audio_rate_hz,
            row.labels.get("audio_channel"),
            start_s=row.number("start_s"),
            end_s=row.number("end_s"),
            scratch=scratch,
        )
        read = read_row_belt(row) if "belt" in row.labels else None
        events, labels = None, row.labels
        if "events" in labels:
            events, kinds = _events(row, options, audio)
            if kinds != kinds_in(events):
                labels = {"labelled_events": "+".join(sorted(kinds)) or "none", **labels}
    if not len(audio):
        raise InputError(f"{row.file('audio')} has no audio there. Correct `start_s` and `end_s`.")
    digest = _digest(audio)
    if options.highpass_hz:
        filtered = gathered(highpass_blocks(audio, options.highpass_hz), scratch)
        audio = audio.with_samples(filtered.reshape(audio.samples.shape))
    levels = _levels(audio)
    checks: Checks = {
        "recording": row.id,
        "speaker": row.speaker,
        "audio_digest": digest,
        "note": " ".join(notes),
        **quality.audio_checks(audio, levels, facts.clipped_share),
    }
    if events is not None:
        checks |= quality.event_checks(events)
    belt = read.signal if read else None
    if read and not np.isnan(read.signal.samples).all():
        belt, findings = conditioned(read, row, options, (audio.start_s, audio.end_s), levels)
        checks |= findings
    elif belt is not None and not is_unlabelled(row):
        raise InputError(f"{row.file('belt')} has no values for it. Empty its `belt` cell.")
    recording = Recording(
        id=row.id,
        speaker=row.speaker,
        audio=audio,
        labels=labels,
        belt=belt and belt.with_samples(belt.samples.astype(np.float32)),
        events=events,
        audio_digest=digest,
        data=row.labels.get("data", options.data),
        origin=row.origin,
        file_digest=cached_file_digest(row.file("audio")),
    )
    return recording, checks


def _digest(audio: Signal) -> str:
    digest = hashlib.sha256()
    for block in blocks_of(audio):
        digest.update(np.ascontiguousarray(block.samples).data)
    return digest.hexdigest()[:16]


def _levels(audio: Signal) -> Signal:
    """Of the first channel."""
    first = (b.with_samples(b.samples.reshape(len(b), -1)[:, 0]) for b in blocks_of(audio))
    framing = centred_framing(audio.rate, *LEVEL_FRAMES_S)
    return joined(blockwise(first, level_db, framing.window, framing.hop))


def _events(row: Row, options: Options, audio: Signal) -> tuple[pd.DataFrame, set[str]]:
    """Those within the audio, and the kinds that the whole file shows to be labelled."""
    file = row_labels(row)
    events = named_events(file, row.labels, options)
    kinds, middle_s = kinds_in(events), (events.start_s + events.end_s) / 2
    if "end_s" not in row.labels and (events.start_s > audio.end_s + 1).any():
        note(f"{row.file('events')} has events after the end of the audio; they are left out.")
    events = events[(middle_s >= audio.start_s) & (middle_s <= audio.end_s)]
    if (reviewed_s := file.review.reviewed_s) is not None:
        events = reviewed_only(events, reviewed_s, audio.start_s, audio.end_s)
        kinds = {k for k in (KINDS if file.review.stamp else kinds) if len(reviewed_s[k])}
    return events, kinds
