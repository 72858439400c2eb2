"""Real voices with a computed belt, for training where no belt was worn.

Pauses are labelled by the sound of their breaths, so `speech` must be clean. Breaths are then
spliced in and out, a lung model draws the belt, and each piece goes through a random channel.
`sentences` are more voices, as single sentences that were joined: they teach what a breath sounds
like, but not when one is taken. Each is used once.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator

from breathline.corpora.marks import UNSURE
from breathline.corpora.prepared import Recording
from breathline.corpora.references import has_belt, labelled_breaths
from breathline.dsp.augment import change_speed
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io.audio import write_audio
from breathline.io.events import write_labels
from breathline.options import Count, Fraction, Positive, Whole
from breathline.scoring.events import overlaps
from breathline.seeds import generator
from breathline.studies.breathing.recipes import _belt_model, _faint
from breathline.studies.breathing.recipes._breath_labels import find_pauses
from breathline.studies.breathing.recipes._channels import through_call, through_channel
from breathline.studies.breathing.recipes._splicing import RATE, Gap, Stock, splice

ROLES = ("speech",)
OPTIONAL_ROLES = ("simulated", "sentences")

_SHORT_S = (3.0, 14.0)
_SCRAP_S = 0.2
_FEWEST_PAUSES = 3


@dataclass(frozen=True)
class Options:
    copies: Count = 1
    """Versions of each recording, each with other splices, speed and channels."""
    splice: Fraction = 0.3
    """Share of the sure pauses that are rebuilt, with or without a breath. Unsure ones all are."""
    self_training: bool = True
    """Label a faint sound as a breath if its spectrum is that of the speaker's sure breaths."""
    faint: Fraction = 0.0
    """Share of the copies whose breaths are turned down until they barely show. Above 0, faint
    sounds count as breaths too, and doubtful pauses are labelled `unsure` and not all rebuilt."""
    calls: Fraction = 0.0
    """Share of the copies that keep their own pauses and go through a gate or a real noise
    suppressor. Needs `breathline[starter]`."""
    channel: Fraction = 0.8
    """Share of the pieces that go through a random room, noise, microphone and call."""
    speed: tuple[Positive, Positive] = (0.85, 1.18)
    """Playback speed of a copy."""
    piece_s: Positive = 32
    """Copies are cut into pieces of about this length."""
    short: Fraction = 0.5
    """Share of the pieces that are single utterances of 3 to 14 s."""
    seed: Whole = 0
    """Another number gives other copies."""


@dataclass(frozen=True)
class _Piece:
    audio: Signal
    belt: Signal
    breaths_s: Array | None
    unsure_s: Array = field(default_factory=lambda: np.empty((0, 2)))
    is_call: bool = False


def write(
    options: Options, sources: Mapping[str, Sequence[Recording]], folder: Path
) -> list[dict[str, str]]:
    rows: list[dict[str, str]] = []
    for role, recordings in sources.items():
        for recording in recordings:
            rng = generator(options.seed, role, recording.id)
            is_given = role == "simulated"
            pieces = _given(recording) if is_given else _modelled(recording, role, options, rng)
            for number, piece in enumerate(pieces):
                audio = piece.audio
                if piece.is_call:
                    audio = through_call(audio, rng)
                elif rng.random() < options.channel:
                    audio = through_channel(audio, rng)
                is_real = not is_given and recording.data != "simulated"
                about = {
                    "recording": f"{role}_{recording.id}_{number}",
                    "speaker": recording.speaker,
                    "label": role,  # folds deal out each label's speakers evenly
                    "data": "modelled" if is_real else "simulated",
                }
                if "split" in recording.labels:  # an official test set stays one
                    about["split"] = recording.labels["split"]
                rows.append(about | _write(piece, audio, folder, f"{len(rows):05d}"))
    return rows


def _write(piece: _Piece, audio: Signal, folder: Path, name: str) -> dict[str, str]:
    files = {"audio": f"{name}.wav", "belt": f"{name}_belt.wav"}
    for column, signal in (("audio", audio), ("belt", piece.belt)):
        peak = max(float(np.nanmax(np.abs(signal.samples))), 1e-9)
        write_audio(folder / files[column], signal.with_samples(signal.samples * (0.9 / peak)))
    if piece.breaths_s is not None:
        files["events"] = f"{name}.txt"
        events = pd.DataFrame(np.r_[piece.breaths_s, piece.unsure_s], columns=["start_s", "end_s"])
        labels = ["breath"] * len(piece.breaths_s) + [UNSURE] * len(piece.unsure_s)
        write_labels(folder / files["events"], events.assign(label=labels).sort_values("start_s"))
    return files | {"belt_offset_s": f"{piece.belt.start_s:.6f}"}


def _from_zero(recording: Recording) -> Signal:
    return Signal(resample(recording.audio.mono(), RATE).samples, RATE)


def _given(recording: Recording) -> Iterator[_Piece]:
    if recording.belt is None or not has_belt(recording):
        raise InputError(f"{recording.origin} has no belt. Name it under `from: speech` instead.")
    start_s, events = recording.audio.start_s, labelled_breaths(recording)
    belt = Signal(recording.belt.samples, recording.belt.rate, recording.belt.start_s - start_s)
    breaths_s = None if events is None else events[["start_s", "end_s"]].to_numpy() - start_s
    yield _Piece(_from_zero(recording), belt, breaths_s)


def _modelled(
    recording: Recording, role: str, options: Options, rng: Generator
) -> Iterator[_Piece]:
    source = _from_zero(recording)
    pauses = find_pauses(source, options.self_training)
    if len(pauses) < _FEWEST_PAUSES:
        raise InputError(
            f"{recording.origin} has {len(pauses)} pause(s), too few to model a belt from. "
            "It must be clean running speech: `exclude` it."
        )
    stock = Stock.of(source, pauses)
    is_running, keep_unsure = role == "speech", role == "sentences" or options.faint > 0
    if keep_unsure:
        pauses = (_faint.with_faint_breaths if is_running else _faint.between_sentences)(pauses)
    for _ in range(options.copies if is_running else 1):
        is_call = bool(is_running and options.calls and rng.random() < options.calls)
        is_faint = options.faint and rng.random() < options.faint
        audio = _faint.turned_down(source, pauses, stock, rng) if is_faint else source
        audio, gaps = splice(
            audio, pauses, stock, 0 if is_call else options.splice, rng, keep_unsure
        )
        speed = rng.uniform(min(options.speed), max(options.speed))
        audio = change_speed(audio, speed)
        gaps = _moved(gaps, 0, speed)
        for start_s, end_s in _cuts(gaps, audio.end_s, options, rng):
            part = Signal(audio.crop(start_s, end_s).samples, RATE)
            inside = _within(_moved(gaps, start_s, 1), part.end_s)
            breaths_s = _belt_model.inhalations(inside, part.end_s)
            belt = _belt_model.belt(inside, breaths_s, part.end_s)
            unsure_s = np.reshape([(g.start_s, g.end_s) for g in inside if g.is_unsure], (-1, 2))
            if is_running:  # a breath that timing demands settles the doubt
                unsure_s = unsure_s[~overlaps(unsure_s, breaths_s)]
            else:
                breaths_s = breaths_s[~overlaps(breaths_s, unsure_s)]
            yield _Piece(part, belt, breaths_s, unsure_s.clip(0, part.end_s), is_call)


def _moved(gaps: Sequence[Gap], origin_s: float, speed: float) -> list[Gap]:
    def moved(start_s: float, end_s: float) -> tuple[float, float]:
        return (start_s - origin_s) / speed, (end_s - origin_s) / speed

    return [
        Gap(*moved(g.start_s, g.end_s), g.breath_s and moved(*g.breath_s), g.is_unsure)
        for g in gaps
    ]


def _within(gaps: Sequence[Gap], end_s: float) -> list[Gap]:
    """The gaps of a piece. A breath of which only an edge is left no longer counts."""

    def cropped(span: tuple[float, float] | None) -> tuple[float, float] | None:
        span = span and (max(span[0], 0), min(span[1], end_s))
        return span if span and span[1] - span[0] > 0.1 else None

    return [
        replace(gap, breath_s=cropped(gap.breath_s))
        for gap in gaps
        if gap.end_s > 0 and gap.start_s < end_s
    ]


def _cuts(
    gaps: Sequence[Gap], end_s: float, options: Options, rng: Generator
) -> Iterator[tuple[float, float]]:
    """Pieces that start and end in pauses, as recordings do."""
    start_s = 0.0
    while True:
        length_s = rng.uniform(*_SHORT_S) if rng.random() < options.short else options.piece_s
        later = [gap for gap in gaps if start_s + _SHORT_S[0] < gap.start_s < end_s - _SHORT_S[0]]
        if not later or start_s + length_s > end_s - _SHORT_S[0]:
            if end_s - start_s > _SCRAP_S:  # else the last cut lay in a pause that runs to the end
                yield start_s, end_s
            return
        gap = min(later, key=lambda gap: abs(gap.start_s - start_s - length_s))
        trail_s, lead_s = rng.exponential(rng.choice([0.15, 1.0], 2))
        yield start_s, min(gap.start_s + trail_s, gap.end_s)
        start_s = max(gap.end_s - lead_s, gap.start_s)
