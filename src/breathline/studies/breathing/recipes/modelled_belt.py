"""Real voices with a computed belt, for training where no belt was worn.

The breaths of `speech` are those of its labels, or else those that the starter model hears. They
are spliced in and out, a lung model draws the belt, and each piece goes through a random channel.
`sentences` are more voices, as single sentences that were joined: they teach what a breath sounds
like, but not when one is taken. Each is used once. `music` and `sounds` teach what is not speech.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.random import Generator

from breathline.corpora.marks import (
    HEARD,
    MUSIC,
    SPEECH,
    UNSURE,
    unsure_of,
)
from breathline.corpora.prepared import Recording
from breathline.corpora.references import has_belt, labels_kind
from breathline.corpora.synthetic_sounds import log_uniform, unit
from breathline.dsp import voices
from breathline.dsp.augment import change_speed
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import NO_SPANS, union, without
from breathline.errors import InputError
from breathline.options import Count, Fraction, Positive, Whole
from breathline.seeds import generator
from breathline.studies.breathing.recipes import _belt_model, _labels, _other_sounds, _pieces
from breathline.studies.breathing.recipes._channels import through_call, through_channel
from breathline.studies.breathing.recipes._pauses import FRAME_HZ, find_pauses
from breathline.studies.breathing.recipes._pieces import Piece
from breathline.studies.breathing.recipes._splicing import RATE, Gap, Stock, splice, turned_down
from breathline.studies.breathing.references import breath_spans

log = logging.getLogger(__name__)

ROLES = ("speech",)
OPTIONAL_ROLES = ("simulated", "sentences", "music", "sounds")

_SHORT_S = (2.0, 14.0)
_SCRAP_S = 0.2
_FEWEST_PAUSES = 3
_AUDIBLE_PER_MIN = 9  # where fewer breaths are heard, a pause without one proves nothing
_OTHER_S = 15.0  # the length of a piece without speech


@dataclass(frozen=True)
class Options:
    copies: Count = 1
    """Versions of each recording, each with other splices, speed and channels."""
    splice: Fraction = 0.3
    """Share of the sure pauses that are rebuilt, with or without a breath. Unsure ones all are."""
    self_training: bool = True
    """Has no effect: the labels decide what is a breath."""
    faint: Fraction = 0.0
    """Share of the copies whose breaths are turned down until they barely show or, in a quarter of
    them, are gone. Above 0, doubtful pauses are labelled `unsure` and not all rebuilt."""
    calls: Fraction = 0.0
    """Share of the copies that keep their own pauses and go through a gate or a real noise
    suppressor. Needs `breathline[starter]`."""
    channel: Fraction = 0.8
    """Share of the pieces that go through a random room, noise, microphone and call."""
    hoarse: Fraction = 0.0
    """Share of the pieces whose voice is made hoarse, or a whisper."""
    interludes: Fraction = 0.0
    """Share of the pieces that have `music` or noises before, after or under their speech."""
    speed: tuple[Positive, Positive] = (0.85, 1.18)
    """Playback speed of a copy."""
    piece_s: Positive = 32
    """Copies are cut into pieces of about this length."""
    short: Fraction = 0.5
    """Share of the pieces that are single utterances of 2 to 14 s. Half of those are trimmed."""
    seed: Whole = 0
    """Another number gives other copies."""


def write(
    options: Options, sources: Mapping[str, Sequence[Recording]], folder: Path
) -> list[dict[str, str]]:
    if not options.self_training:
        log.warning("`self_training` has no effect: the labels decide what is a breath.")
    rows: list[dict[str, str]] = []
    music = [_from_zero(recording).samples for recording in sources.get("music", ())]
    for role, recordings in sources.items():
        for recording in recordings:
            rng = generator(options.seed, role, recording.id)
            if role in ("music", "sounds"):
                pieces = _without_speech(recording, role == "music", options, rng)
            elif role == "simulated":
                pieces = _given(recording)
            else:
                voiced = _modelled(recording, role == "speech", options, rng)
                pieces = (_varied(piece, music, options, rng) for piece in voiced)
            for number, piece in enumerate(pieces):
                audio = piece.audio
                if piece.is_call:
                    audio = through_call(audio, rng)
                elif rng.random() < options.channel:
                    audio = through_channel(audio, rng)
                is_real = role != "simulated" and recording.data != "simulated"
                about = {
                    "recording": f"{role}_{recording.id}_{number}",
                    "speaker": recording.speaker,
                    "label": role,  # folds deal out each label's speakers evenly
                    "data": "modelled" if is_real else "simulated",
                }
                if "split" in recording.labels:  # an official test set stays one
                    about["split"] = recording.labels["split"]
                files = _pieces.write(_pieces.degraded(piece, audio), folder, f"{len(rows):05d}")
                rows.append(about | files)
    return rows


def _from_zero(recording: Recording) -> Signal:
    return Signal(resample(recording.audio.mono(), RATE).samples, RATE)


def _given(recording: Recording) -> Iterator[Piece]:
    if recording.belt is None or not has_belt(recording):
        raise InputError(f"{recording.origin} has no belt. Name it under `from: speech` instead.")
    start_s, audio, marks = recording.audio.start_s, _from_zero(recording), {}
    belt = Signal(recording.belt.samples, recording.belt.rate, recording.belt.start_s - start_s)
    if labels_kind(recording, "breath"):
        breaths_s = breath_spans(recording) - start_s
        pauses = [(p.first, p.last) for p in find_pauses(audio, breaths_s, NO_SPANS)]
        speech_s = without(
            np.array([[0, audio.end_s]]), union(np.reshape(pauses, (-1, 2)) / FRAME_HZ)
        )
        marks = {"breath": breaths_s, SPEECH: speech_s, MUSIC: NO_SPANS}
    yield Piece(audio, belt, marks)


def _without_speech(
    recording: Recording, is_music: bool, options: Options, rng: Generator
) -> Iterator[Piece]:
    """Among other sounds there may be breaths, so nothing is learnt of those."""
    samples, count = _from_zero(recording).samples, round(_OTHER_S * RATE)
    marks = dict.fromkeys(("breath", HEARD, SPEECH, MUSIC), NO_SPANS)
    for _ in range(-(-len(samples) // count) * (options.copies if is_music else 1)):
        if is_music:
            sound = _other_sounds.music([samples], count, rng)
        else:
            first = rng.integers(max(len(samples) - count, 0) + 1)
            sound = unit(samples[first : first + count])
        piece = Piece(Signal(sound, RATE), None, marks, rng.random() < options.calls / 3)
        piece = piece.with_marks(**{MUSIC if is_music else UNSURE: piece.whole_s})
        if len(sound) < count - 3 * RATE:
            noises = _other_sounds.noises(count - len(sound), rng) * log_uniform(rng, 0.01, 2)
            piece = _pieces.beside(piece, noises, rng.random() < 0.5, is_music=False)
        yield piece
    if not is_music and rng.random() < 0.5:
        yield Piece(
            Signal(_other_sounds.noises(round(count * rng.uniform(0.3, 1)), rng), RATE), None, marks
        )


def _varied(piece: Piece, music: Sequence[Array], options: Options, rng: Generator) -> Piece:
    if options.hoarse and rng.random() < options.hoarse:
        change = voices.whispered if rng.random() < 0.5 else voices.hoarse
        piece = _pieces.degraded(piece, change(piece.audio, rng))
    if not (options.interludes and rng.random() < options.interludes):
        return piece
    audio, is_music = piece.audio, bool(music) and rng.random() < 0.8
    level = float(np.sqrt(np.mean(audio.samples**2)))
    if is_music and rng.random() < 0.35:
        under = _other_sounds.music(music, len(audio), rng) * level * log_uniform(rng, 0.04, 0.5)
        piece = _pieces.degraded(piece, audio.with_samples(audio.samples + under))
        return piece.with_marks(**{unsure_of(MUSIC): without(piece.whole_s, piece.marks[SPEECH])})
    count = round(rng.uniform(3, 14) * RATE)
    other = _other_sounds.music(music, count, rng) if is_music else _other_sounds.noises(count, rng)
    gain = level * log_uniform(rng, 0.1, 6)
    return _pieces.beside(piece, gain * other, rng.random() < 0.5, is_music)


def _modelled(
    recording: Recording, is_running: bool, options: Options, rng: Generator
) -> Iterator[Piece]:
    source = _from_zero(recording)
    pauses = find_pauses(source, *_labels.of_recording(recording))
    if len(pauses) < (_FEWEST_PAUSES if is_running else 1):
        if not is_running:
            log.warning("%s has no pause, and is left out.", recording.origin)
            return
        raise InputError(
            f"{recording.origin} has {len(pauses)} pause(s), too few to model a belt from. "
            "It must be clean running speech: `exclude` it."
        )
    stock = Stock.of(source, pauses)
    is_audible = sum(bool(p.sound) for p in pauses) >= _AUDIBLE_PER_MIN * source.duration_s / 60
    for _ in range(options.copies if is_running else 1):
        is_call = bool(is_running and options.calls and rng.random() < options.calls)
        is_faint = bool(options.faint and rng.random() < options.faint)
        is_removed = is_faint and rng.random() < 0.25
        audio = turned_down(source, pauses, stock, is_removed, rng) if is_faint else source
        share = 0 if is_call or is_removed else options.splice
        audio, gaps = splice(audio, pauses, stock, share, rng, not is_running or options.faint > 0)
        speed = rng.uniform(min(options.speed), max(options.speed))
        audio = change_speed(audio, speed)
        gaps = _moved(gaps, 0, speed)
        for start_s, end_s in _cuts(gaps, audio.end_s, options, rng):
            part = Signal(audio.crop(start_s, end_s).samples, RATE)
            inside = _within(_moved(gaps, start_s, 1), part.end_s)
            breaths_s = _belt_model.inhalations(inside, part.end_s)
            belt = _belt_model.belt(inside, breaths_s, part.end_s)
            marks = _labels.of_piece(inside, breaths_s, part.end_s, is_running, is_audible)
            yield Piece(part, belt, marks | ({HEARD: NO_SPANS} if is_removed else {}), is_call)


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
    """Pieces that start and end in pauses, as recordings do, or just at their edges."""
    start_s, is_short, is_trimmed = 0.0, rng.random() < options.short, False
    while True:
        length_s = log_uniform(rng, *_SHORT_S) if is_short else options.piece_s
        later = [gap for gap in gaps if start_s + _SHORT_S[0] < gap.start_s < end_s - _SHORT_S[0]]
        if not later or start_s + length_s > end_s - _SHORT_S[0]:
            if end_s - start_s > _SCRAP_S:  # else the last cut lay in a pause that runs to the end
                yield start_s, end_s
            return
        gap = min(later, key=lambda gap: abs(gap.start_s - start_s - length_s))
        trail_s = rng.exponential(0.04 if is_trimmed else rng.choice([0.15, 1.0]))
        is_short = rng.random() < options.short
        is_trimmed = is_short and rng.random() < 0.5
        lead_s = rng.exponential(0.04 if is_trimmed else rng.choice([0.15, 1.0]))
        yield start_s, min(gap.start_s + trail_s, gap.end_s)
        start_s = max(gap.end_s - lead_s, gap.start_s)
