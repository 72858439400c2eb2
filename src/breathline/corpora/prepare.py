"""From a manifest's row to a recording: read, resample, filter, sync and check."""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from breathline.corpora import quality
from breathline.corpora.belts import read_row_belt
from breathline.corpora.events import row_events
from breathline.corpora.manifest import Row, refuse
from breathline.corpora.prepared import Recording
from breathline.corpora.references import kinds_in
from breathline.corpora.settings import Options
from breathline.corpora.splits import is_unlabelled
from breathline.dsp.blockwise import blockwise, joined
from breathline.dsp.filters import highpass_blocks, on_clock, remove_drift, standardised
from breathline.dsp.signal import Signal, runs
from breathline.dsp.spectra import LEVEL_FRAMES_S, centred_framing, level_db
from breathline.dsp.sync import estimate_sync
from breathline.errors import InputError, note, noted
from breathline.io.audio import read_audio_checked
from breathline.io.mapped import blocks_of, gathered

Checks = dict[str, Any]
"""One row of qc.csv."""

_BRIDGED_S = 0.1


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
            marked = row_events(row, options)
            events = _within(marked, row, audio)
            if kinds_in(events) != kinds_in(marked):  # the whole file shows what was labelled
                labels = {"labelled_events": "+".join(sorted(kinds_in(marked))) or "none", **labels}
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
        checks["belt_dropout_s"] = read.dropout_s
        belt = _conditioned(_bridged(read.signal), row, audio, levels, options, checks)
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


def _within(events: pd.DataFrame, row: Row, audio: Signal) -> pd.DataFrame:
    middle_s = (events.start_s + events.end_s) / 2
    if "end_s" not in row.labels and (events.start_s > audio.end_s + 1).any():
        note(f"{row.file('events')} has events after the end of the audio; they are left out.")
    return events[(middle_s >= audio.start_s) & (middle_s <= audio.end_s)]


def _bridged(belt: Signal) -> Signal:
    """With a line across each very short gap, which would otherwise cut a breath in two."""
    gaps = runs(np.isnan(belt.samples))
    inner = gaps[(gaps[:, 0] > 0) & (gaps[:, 1] < len(belt))]
    short = inner[np.diff(inner)[:, 0] <= _BRIDGED_S * belt.rate]
    samples = belt.samples.copy() if len(short) else belt.samples
    for first, last in short:
        line = np.linspace(samples[first - 1], samples[last], last - first + 2)
        samples[first:last] = line[1:-1]
    return belt.with_samples(samples)


def _conditioned(
    raw: Signal, row: Row, audio: Signal, levels: Signal, options: Options, checks: Checks
) -> Signal:
    """The belt on the audio's clock, filtered and standardised. Its findings go into `checks`."""
    rate, cutoff_hz = options.reference_rate_hz, options.belt_lowpass_hz
    given_s = row.number("belt_offset_s")
    offset_s = given_s or 0.0
    placed = on_clock(Signal(raw.samples, raw.rate, raw.start_s + offset_s), rate, cutoff_hz)
    sync = estimate_sync(levels, placed, options.sync_max_s)
    is_sure = sync.confidence >= options.sync_min_confidence
    estimate_s = offset_s + sync.offset_s
    if options.sync == "estimate" and given_s is None:
        doubtful = not is_sure
        if is_sure:
            offset_s = estimate_s
            placed = on_clock(
                Signal(raw.samples, raw.rate, raw.start_s + offset_s), rate, cutoff_hz
            )
    else:
        doubtful = is_sure and abs(sync.offset_s) > quality.SYNC_TOLERANCE_S
    if options.belt_drift_hz:
        placed = remove_drift(placed, options.belt_drift_hz)
    belt = placed.crop(audio.start_s, audio.end_s)
    if np.isnan(belt.samples).all():
        raise InputError(
            f"{row.file('belt')} covers {placed.start_s:.1f} to {placed.end_s:.1f} s and the audio "
            f"{audio.start_s:.1f} to {audio.end_s:.1f} s, so they never meet. "
            "Correct `belt_offset_s` or `belt_rate`."
        )
    is_part = "start_s" in row.labels or "end_s" in row.labels
    checks |= quality.belt_checks(raw, belt, audio, is_part) | {
        "offset_s": offset_s,
        "offset_estimate_s": estimate_s,
        "sync_confidence": sync.confidence,
        "doubtful_sync": doubtful,
    }
    # A flat belt is no reference: scaling it up would turn rounding error into breathing.
    return belt.with_samples(
        np.full(len(belt), np.nan) if checks["flat_belt"] else standardised(belt.samples)
    )
