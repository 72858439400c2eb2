"""What `inspect` says of a file: pairs of a heading and a line of text."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from breathline.corpora import quality
from breathline.corpora.belts import open_row_belt, row_weights
from breathline.corpora.events import row_events
from breathline.corpora.manifest import REQUIRED, Row, parse_label_map
from breathline.corpora.prepare import prepare
from breathline.corpora.settings import Options
from breathline.dsp.breaths import breath_events
from breathline.dsp.filters import on_clock, remove_drift
from breathline.dsp.signal import Signal, runs
from breathline.dsp.spans import total_s
from breathline.errors import InputError, noted
from breathline.io.audio import read_audio_checked
from breathline.io.audio.decoders import decode
from breathline.io.belts import audio as audio_belts
from breathline.io.belts import table, workbook
from breathline.io.belts.reading import belt_format
from breathline.io.events import table as event_table
from breathline.io.events.reading import label_format, open_labels
from breathline.io.events.tiers import described
from breathline.io.files import ChoiceNeeded, is_gzip, read_head

Facts = Iterator[tuple[str, str]]

_LISTED = 6
_LARGEST_EVENT_TABLE_BYTES = 2_000_000


def guess_kind(path: Path, cells: Mapping[str, str], has_audio: bool) -> str:
    """`belt`, `events` or `audio`: by the flags that were given, or else by the contents."""
    head, code_page = read_head(path, allow_empty=True), cells.get("code_page")
    if any(column.startswith("belt") for column in cells):
        return "belt"
    if not head or head.startswith(b"ooBinaryFile"):
        return "events"
    if all(name.encode() in head.lower().partition(b"\n")[0] for name in REQUIRED):
        raise InputError(f"{path}: is a manifest. `breathline check` reads all the files it names.")
    with noted():
        found = belt_format(path, code_page)
        if found is audio_belts:
            return "belt" if has_audio or _is_slow(path) else "audio"
        if found not in (table, workbook) or is_gzip(head):
            return "belt"
        return "events" if _holds_events(path, code_page) else "belt"


def _is_slow(path: Path) -> bool:
    """Whether an audio file holds only signals that are too slow to be heard."""
    signal, facts = read_audio_checked(path, channel="all", end_s=30)
    if facts.rate < 2000:
        return True
    lag = round(facts.rate / 100)
    change = signal.samples[lag:] - signal.samples[:-lag]
    return len(change) > 0 and bool(np.all(change.var(axis=0) < 0.01 * signal.samples.var(axis=0)))


def _holds_events(path: Path, code_page: str | None) -> bool:
    """Two columns of numbers can be either: they are events if they seldom overlap."""
    if path.stat().st_size > _LARGEST_EVENT_TABLE_BYTES and b"<" not in read_head(path)[:9]:
        return b"ooTextFile" in read_head(path).replace(b"\0", b"")
    if label_format(path, code_page) is not event_table:
        return True
    try:
        tiers = open_labels(path, code_page).tiers
    except InputError as error:
        return "known header" not in str(error) and path.stat().st_size < 2000
    events = sorted({event for tier in tiers for event in tier.events})
    if any(char.isalpha() for _, _, label in events for char in label):
        return len(events) < 200 or any(start_s < end_s for start_s, end_s, _ in events)
    starts, ends = np.array([event[:2] for event in events]).reshape(-1, 2).T
    return 2 * int(np.count_nonzero(starts[1:] < ends[:-1])) <= len(events)


def describe(kind: str, row: Row) -> Facts:
    """A file that needs a choice is described as far as it can be without one."""
    try:
        yield from {"audio": _audio, "belt": _belt, "events": _events}[kind](row)
    except ChoiceNeeded as error:
        yield "to choose", str(error).removeprefix(f"{row.file(kind)}: ")


def _audio(row: Row) -> Facts:
    path = row.file("audio")
    yield "read as", f"audio, {decode(path, lambda stream: stream.format, quiet=True)}"
    audio, facts = read_audio_checked(path, 8000, row.labels.get("audio_channel"))
    yield "channels", str(facts.channels)
    yield "rate", f"{facts.rate:g} Hz"
    yield "length", f"{audio.duration_s:.2f} s"
    yield "clipped", f"{facts.clipped_share:.2%} of the samples"
    if facts.channels > 1:
        yield "cells", "audio_channel picks one channel, and belt_channel one that holds a belt"
    yield "cells", "start_s and end_s pick a part"


def _belt(row: Row) -> Facts:
    path = row.file("belt")
    try:
        file = open_row_belt(row)
    except ChoiceNeeded as error:
        yield "to choose", f"{str(error).removeprefix(f'{path}: ')} Block 0 is shown below."
        file = open_row_belt(row := replace(row, labels={**row.labels, "belt_block": "0"}))
    yield "read as", f"belt, {file.format}"
    names = file.channels.names
    yield "channels", ", ".join(f"{i} {name!r}" if name else str(i) for i, name in enumerate(names))
    read = file.read(row.labels.get("belt_channel"), row_weights(row))
    belt = read.signal.with_samples(read.signal.samples * (row.number("belt_sign") or 1))
    yield "used", " + ".join(repr(names[i]) if names[i] else f"channel {i}" for i in read.channels)
    yield "rate", f"{belt.rate:g} Hz"
    yield "length", f"{belt.duration_s:.2f} s, from {belt.start_s:g} s"
    yield "values", f"{np.nanmin(belt.samples):.6g} to {np.nanmax(belt.samples):.6g}"
    yield "gaps", _gaps(belt, read.dropout_s)
    yield "breaths", _breaths(belt)
    yield "sign", _sign(belt)
    if read.parts:
        yield "parts", _parts(read.parts)
    if "audio" in row.labels:
        yield "sync", _sync(row)
    if len(names) > 1:
        other = next(name or i for i, name in enumerate(names) if i != read.channels[0])
        yield "cells", f"belt_channel picks another channel, such as {other!r}, or sums several"
    if len(file.channels.blocks) > 1:
        yield "cells", f"belt_block picks one of its {len(file.channels.blocks)} blocks, from 0"
    yield "cells", "belt_sign -1 turns it over, and belt_offset_s shifts it against the audio"


def _gaps(belt: Signal, dropout_s: float) -> str:
    spans = belt.start_s + runs(np.isnan(belt.samples)) / belt.rate
    if not len(spans):
        return "none"
    listed = ", ".join(f"{start_s:.2f}-{end_s:.2f} s" for start_s, end_s in spans[:_LISTED])
    dropouts = f", of which {dropout_s:.2f} s are dropouts" if dropout_s else ""
    more = ", ..." * (len(spans) > _LISTED)
    return f"{len(spans):,}, {np.diff(spans).sum():.2f} s in all{dropouts}: {listed}{more}"


def _breaths(belt: Signal) -> str:
    count = len(breath_events(belt))
    minutes = np.count_nonzero(~np.isnan(belt.samples)) / belt.rate / 60
    return f"{count}, or {count / minutes:.1f} a minute"


def _sign(belt: Signal) -> str:
    skew = quality.slope_skew(on_clock(belt, Options.reference_rate_hz, Options.belt_lowpass_hz))
    if skew < quality.INVERTED_SKEW:
        verdict = "it falls faster than it rises, so in speech it is upside down"
    elif skew > -quality.INVERTED_SKEW:
        verdict = "it rises faster than it falls, as is right for speech"
    else:
        verdict = "unclear, since it rises and falls about equally fast"
    return f"{verdict} (skew of its slope {skew:.2f})"


def _parts(parts: Sequence[Signal]) -> str:
    slow = (on_clock(part, Options.reference_rate_hz, Options.belt_lowpass_hz) for part in parts)
    checks = quality.parts_checks([remove_drift(part, Options.belt_drift_hz) for part in slow])
    verdict = quality.FLAGS["opposed_belts"] if checks["opposed_belts"] else "they do not cancel"
    return f"{verdict} (r {checks['belts_r']:.2f})"


def _sync(row: Row) -> str:
    checks = prepare(row, Options())[1]
    estimate_s, confidence = checks["offset_estimate_s"], checks["sync_confidence"]
    if confidence < Options.sync_min_confidence:
        return f"the pauses in the audio do not show the offset (confidence {confidence:.2f})"
    verdict = "set it" if checks["doubtful_sync"] else "the belt is in sync"
    return f"pauses suggest belt_offset_s {estimate_s:.2f} (confidence {confidence:.2f}): {verdict}"


def _events(row: Row) -> Facts:
    file = open_labels(row.file("events"), row.code_page)
    yield "read as", f"events, {file.format}"
    for tier in file.tiers:
        if tier.name:
            yield "tier", described(tier) + ", words or phones" * tier.is_transcript
    if stamp := file.review.stamp:
        yield "made for", stamp.name
    for kind, spans_s in (file.review.reviewed_s or {}).items():
        yield "reviewed", f"{total_s(spans_s):.1f} s for {kind}s"
    label_map = parse_label_map(row.labels.get("label_map", ""))
    if used := [t.name for t in file.chosen(row.labels.get("event_tier"), label_map) if t.name]:
        yield "used", ", ".join(map(repr, used))
    events = row_events(row, Options())
    counts = Counter(events.label)
    breaths, coughs = counts.pop("breath", 0), counts.pop("cough", 0)
    yield "events", f"{len(events)}: {breaths} breath(s), {coughs} cough(s), {counts.total()} other"
    if len(events):
        yield "times", f"{events.start_s.min():.3f} to {events.end_s.max():.3f} s"
    if counts:
        listed = ", ".join(f"{label!r} ({count})" for label, count in counts.most_common(_LISTED))
        yield "other", listed + ", ..." * (len(counts) > _LISTED)
        yield "cells", "label_map says if one of the others is a breath or a cough: LABEL=breath"
    if len(file.tiers) > 1:
        yield "cells", "event_tier picks the tiers or the column to read"
