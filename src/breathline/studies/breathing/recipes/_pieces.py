"""One recording of a modelled corpus, with its labels, and what is done to it as a whole."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from breathline.corpora.marks import HEARD, MUSIC, UNSURE, as_events, unsure_of
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import NO_SPANS
from breathline.io.audio import write_audio
from breathline.io.events import write_labels
from breathline.studies.breathing.recipes._pauses import rises_db

_LOST_DB, _AUDIBLE_DB = 1.5, 3.0  # over the noise floor


@dataclass(frozen=True)
class Piece:
    audio: Signal
    belt: Signal | None
    marks: Mapping[str, Array]
    """For each label that is known throughout, and each kind of doubt: (events, 2) in seconds."""
    is_call: bool = False

    @property
    def whole_s(self) -> Array:
        return np.array([[0, self.audio.duration_s]])

    def with_marks(self, **added: Array) -> "Piece":
        joined = {k: np.r_[self.marks.get(k, NO_SPANS), spans_s] for k, spans_s in added.items()}
        return replace(self, marks={**self.marks, **joined})


def beside(piece: Piece, samples: Array, is_before: bool, is_music: bool) -> Piece:
    """With other sound before or after it, in which nobody speaks or breathes."""
    audio, belt = piece.audio, piece.belt
    length_s = len(samples) / audio.rate
    shift_s, start_s = (length_s, 0.0) if is_before else (0.0, audio.duration_s)
    parts = [samples, audio.samples] if is_before else [audio.samples, samples]
    longer = Piece(
        audio.with_samples(np.concatenate(parts, dtype=np.float32)),
        belt and Signal(belt.samples, belt.rate, belt.start_s + shift_s),
        {label: spans_s + shift_s for label, spans_s in piece.marks.items()},
        piece.is_call,
    )
    if is_music:
        return longer.with_marks(**{MUSIC: np.array([[start_s, start_s + length_s]])})
    return longer


def degraded(piece: Piece, audio: Signal) -> Piece:
    """With this audio, in which a breath that the channel has drowned is no longer `heard`."""
    heard_s = piece.marks.get(HEARD, NO_SPANS)
    if not len(heard_s) or audio is piece.audio:
        return replace(piece, audio=audio)
    before_db, after_db = rises_db(piece.audio, heard_s), rises_db(audio, heard_s)
    # Where a breath fills the only pause, nothing shows the floor, or what the channel did.
    is_known = before_db > _LOST_DB
    is_kept = is_known & (after_db >= np.minimum(_AUDIBLE_DB, before_db - 0.5))
    doubted_s = heard_s[~is_kept & (~is_known | (after_db > _LOST_DB))] + np.array([-0.08, 0.08])
    changed = replace(piece, audio=audio, marks={**piece.marks, HEARD: heard_s[is_kept]})
    return changed.with_marks(**{unsure_of(HEARD): doubted_s})


def write(piece: Piece, folder: Path, name: str) -> dict[str, str]:
    """Its files, and their cells of the manifest."""
    cells = {}
    for column, signal, suffix in (("audio", piece.audio, ""), ("belt", piece.belt, "_belt")):
        if signal is not None:
            cells[column] = f"{name}{suffix}.wav"
            peak = max(float(np.nanmax(np.abs(signal.samples))), 1e-9)
            write_audio(folder / cells[column], signal.with_samples(signal.samples * (0.9 / peak)))
    if piece.belt is not None:
        cells["belt_offset_s"] = f"{piece.belt.start_s:.6f}"
    if piece.marks:
        inside = {label: s.clip(0, piece.audio.end_s) for label, s in piece.marks.items()}
        events = pd.concat(as_events(inside))
        write_labels(folder / f"{name}.txt", events[events.end_s > events.start_s])
        known = [label for label in piece.marks if not label.startswith(UNSURE)]
        cells |= {"events": f"{name}.txt", "labelled_events": "+".join(known)}
    return cells
