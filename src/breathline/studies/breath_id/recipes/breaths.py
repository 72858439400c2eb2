"""Cut the breaths out of speech: one row and one file for each, with its channels in step.

Beside them go `review.csv` and `breath_labels/`: the source's manifest, with what was cut as
Audacity labels. Once corrected, that manifest is a source whose labels are followed.
"""

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path, PurePath

import numpy as np
import pandas as pd
from scipy.io import wavfile

from breathline.corpora.manifest import COLUMNS
from breathline.corpora.prepared import Recording
from breathline.corpora.references import labels_kind
from breathline.dsp import breath_sounds
from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io.atomic import atomic
from breathline.io.csv_out import write_csv
from breathline.io.events import write_labels
from breathline.options import Count, Literal, NonNegative, Positive, Whole, pick
from breathline.seeds import digest

log = logging.getLogger(__name__)

ROLES = ("speech",)
_INHERITED = ("speaker", "split", "fold")


@dataclass(frozen=True)
class Options:
    take: Literal["breaths", "silences", "swells", "whole"] = "breaths"
    """`silences` are pauses without a breath, as a control. `swells` are `max_s` around each peak
    of loudness, for breathing without speech. `whole` is for rows that are breaths already."""
    use_events: bool = True
    """Cut a recording whose breaths are labelled at those labels, and search only the others."""
    channel: Whole = 0
    """The channel that is searched, and that the others are aligned to."""
    highpass_hz: NonNegative = 70
    """Cut-off of the linear-phase high-pass; 0 for none."""
    pause_start_db: float = -30
    """A pause starts when the level falls this far below that of the recording's speech."""
    pause_end_db: float = -18
    """It ends when the level is back above this."""
    rise_db: Positive | None = None
    """Null trims each pause to the quietest point of each half. A number, such as 4, takes only a
    sound that stands this far out of its pause: fewer breaths, and fewer false ones."""
    min_s: Positive = 0.2
    """Shorter candidates are dropped."""
    max_s: Positive = 1.0
    """Longer candidates are dropped."""
    sync_max_s: NonNegative = 0.015
    """Largest delay between channels that is removed; 0 leaves them as they are."""
    per_speaker: Count | None = None
    """Keep at most this many of each speaker's, drawn at random."""


def write(
    options: Options, sources: Mapping[str, Sequence[Recording]], folder: Path
) -> list[dict[str, str]]:
    rows, review = [], []
    for number, recording in enumerate(sources["speech"], 1):
        audio = filtered(recording, options)
        spans = _spans(recording, audio, options)
        if not len(spans):
            log.warning("%s: no %s found", recording.origin, options.take)
        review.append(_export_labels(recording, spans, options, folder, number))
        for index, (start_s, end_s) in enumerate(spans, 1):
            cut = breath_sounds.cut_aligned(
                audio, start_s, end_s, options.channel, options.sync_max_s
            )
            name = f"audio/{number:05d}-{index:05d}.wav"
            with atomic(folder / name) as partial:
                # As floats: a distant breath spans only a few steps of 16 bits.
                wavfile.write(partial, round(cut.rate), cut.samples)
            rows.append(_row(recording, index, name, cut))
    if not rows:
        raise InputError(
            f"{folder}: no {options.take} were found in any recording. Raise `pause_start_db` and "
            "`pause_end_db`, widen `min_s` and `max_s`, or give `events` labelled `breath`."
        )
    write_csv(folder / "review.csv", pd.DataFrame(review))
    return _at_most(rows, options.per_speaker)


def filtered(recording: Recording, options: Options) -> Signal:
    """(samples, channels), high-passed."""
    audio = recording.audio.with_samples(recording.audio.samples.reshape(len(recording.audio), -1))
    if options.channel >= audio.samples.shape[1]:
        raise InputError(
            f"{recording.origin}: has {audio.samples.shape[1]} channel(s), counted from 0, but "
            f"`channel` is {options.channel}. Lower it, or set the source's `audio_channel: all`."
        )
    if options.highpass_hz >= audio.rate / 2:
        raise InputError(
            f"`highpass_hz` must be below {audio.rate / 2:g}, half the rate. Lower it."
        )
    return breath_sounds.fir_highpass(audio, options.highpass_hz) if options.highpass_hz else audio


def search(audio: Signal, options: Options) -> Array:
    """(found, 2) in seconds, from `filtered` audio."""
    mono = audio.with_samples(audio.samples[:, options.channel])
    if options.take == "whole":
        return np.array([[audio.start_s, audio.end_s]])
    if options.take == "swells":
        return breath_sounds.find_swells(mono, options.max_s)
    find = breath_sounds.find_breaths if options.take == "breaths" else breath_sounds.find_silences
    return find(mono, pick(breath_sounds.Rule, asdict(options)))


def labelled_breaths(events: pd.DataFrame) -> Array:
    return np.asarray(events.loc[events.label == "breath", ["start_s", "end_s"]], dtype=float)


def _spans(recording: Recording, audio: Signal, options: Options) -> Array:
    follows = options.use_events and options.take == "breaths" and labels_kind(recording, "breath")
    if recording.events is None or not follows:
        return search(audio, options)
    spans = labelled_breaths(recording.events).clip(audio.start_s, audio.end_s)
    for start_s, end_s in spans:
        if end_s - start_s < 0.01:
            raise InputError(
                f"{recording.origin}: the breath label at {start_s:.3f} s has no length. "
                "Give it an end, delete it, or set `use_events: false`."
            )
    return spans


def _export_labels(
    recording: Recording, spans: Array, options: Options, folder: Path, number: int
) -> dict[str, str]:
    """Write the spans as labels, and return the recording's row of review.csv."""
    stem = PurePath(recording.labels.get("audio", "")).stem
    name = f"breath_labels/{number:05d}-{re.sub(r'[^A-Za-z0-9_-]+', '_', stem)[:60]}.txt"
    label = "silence" if options.take == "silences" else "breath"
    write_labels(
        folder / name, pd.DataFrame(spans, columns=["start_s", "end_s"]).assign(label=label)
    )
    return {**recording.labels, "events": name, "labelled_events": label}


def _row(recording: Recording, index: int, name: str, cut: Signal) -> dict[str, str]:
    labels = {k: v for k, v in recording.labels.items() if k not in COLUMNS or k in _INHERITED}
    return {
        "recording": f"{recording.id}#{index:05d}",
        "speaker": recording.speaker,
        "audio": name,
        "audio_channel": "all",
        "data": recording.data,
        "source": recording.id,
        **labels,
        "source_start_s": f"{cut.start_s:.4f}",
        "source_end_s": f"{cut.end_s:.4f}",
    }


def _at_most(rows: list[dict[str, str]], count: int | None) -> list[dict[str, str]]:
    by_speaker: dict[str, list[str]] = {}
    for row in rows:
        by_speaker.setdefault(row["speaker"], []).append(row["recording"])
    kept = {name for names in by_speaker.values() for name in sorted(names, key=digest)[:count]}
    return [row for row in rows if row["recording"] in kept]
