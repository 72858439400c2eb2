"""Cut a sound out of its clip, and put sounds into speech."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator

from breathline.corpora.prepared import Recording
from breathline.dsp.bursts import loud_spans
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal, padded
from breathline.dsp.spectra import level_db, speech_level_db
from breathline.errors import InputError
from breathline.measures.bouts import bout_numbers
from breathline.measures.timeline import SPAN
from breathline.options import Span
from breathline.scoring.events import overlaps
from breathline.studies.cough.scores import is_cough_clip

_SERIES_GAP_S = 0.5
_LONGEST_S = 2.5
_MARGIN_S = (0.05, 0.15)
_ROOM_S = 0.15  # of quiet on each side of what is put into a pause
_FADE_S = 0.01


@dataclass(frozen=True)
class Excerpt:
    source: Recording
    audio: Signal
    events: pd.DataFrame
    """Counted from the excerpt's start: each single cough, or one span for any other sound."""


def cut_excerpt(recording: Recording) -> Excerpt | None:
    """The series of bursts that holds the clip's loudest moment, or None if it has no burst."""
    audio = recording.audio.mono()
    spans_s = loud_spans(audio, 13 if is_cough_clip(recording) else 20)
    if not len(spans_s):
        return None
    levels = level_db(audio)
    loudest = int(np.argmax([levels.crop(*span).samples.max() for span in spans_s]))
    series = bout_numbers(spans_s, _SERIES_GAP_S)
    first_s = max(spans_s[series == series[loudest]][0, 0], spans_s[loudest, 1] - _LONGEST_S)
    is_kept = (spans_s[:, 0] >= first_s) & (spans_s[:, 1] <= first_s + _LONGEST_S + 1e-6)
    is_kept &= series == series[loudest]
    is_kept[loudest] = True
    kept_s = spans_s[is_kept]
    # The margins stop short of any neighbour, which would be a sound without a label.
    start_s = spans_s[~is_kept & (spans_s[:, 0] < kept_s[0, 0]), 1].max(initial=-np.inf)
    end_s = spans_s[~is_kept & (spans_s[:, 0] > kept_s[0, 0]), 0].min(initial=np.inf)
    cut = audio.crop(
        max(kept_s[0, 0] - _MARGIN_S[0], start_s), min(kept_s[-1, 1] + _MARGIN_S[1], end_s)
    )
    if is_cough_clip(recording):
        label = "cough"
    else:
        label, kept_s = recording.labels.get("label", "other"), [[cut.start_s, cut.end_s]]
    events = pd.DataFrame(np.subtract(kept_s, cut.start_s).clip(0), columns=SPAN).assign(
        label=label
    )
    return Excerpt(recording, Signal(cut.samples, cut.rate), events)


def place(
    speech: Signal,
    own: pd.DataFrame,
    excerpts: Sequence[Excerpt],
    levels_db: Span,
    placement: str,
    rng: Generator,
) -> tuple[Signal, pd.DataFrame]:
    """The mixture and all its events, the speech's own among them, counted from its start."""
    own = own.assign(start_s=own.start_s - speech.start_s, end_s=own.end_s - speech.start_s)
    speech = Signal(speech.samples, speech.rate)
    levels = level_db(speech, window_s=0.1)
    loud_db = speech_level_db(level_db(speech).samples)
    quietest_s = levels.times[levels.samples.argmin()]
    room = speech.crop(quietest_s - 0.05, quietest_s + 0.05).samples
    if excerpts and speech.duration_s / len(excerpts) < 0.5:
        raise InputError("There is no room for so many sounds. Lower the rates per minute.")
    edges_s = np.linspace(0, speech.duration_s, len(excerpts) + 1)
    samples, moved, added = np.array(speech.samples, np.float32), own[SPAN].to_numpy(float), []
    gained_s = 0.0
    for slot, index in enumerate(rng.permutation(len(excerpts))):
        sound = resample(excerpts[index].audio, speech.rate)
        gain_db = (
            loud_db + rng.uniform(min(levels_db), max(levels_db)) - level_db(sound).samples.max()
        )
        insert = _faded(sound) * np.float32(10 ** (gain_db / 20))
        # The middle half of each slot, which keeps neighbours from running into one bout.
        low_s, high_s = np.interp([slot + 0.25, slot + 0.75], range(len(edges_s)), edges_s)
        if placement == "overlay":
            first = speech.index(rng.uniform(low_s, high_s))
            samples = padded(samples, 0, max(len(samples), first + len(insert)))
        else:
            cut = speech.index(_pause_s(levels.crop(low_s, high_s), own) + gained_s)
            lead = round(_ROOM_S * speech.rate)
            gap = np.resize(np.append(room, room[::-1]), len(insert) + 2 * lead)
            samples, first = np.insert(samples, cut, gap), cut + lead
            moved = moved + (moved.mean(axis=1, keepdims=True) > cut / speech.rate) * (
                len(gap) / speech.rate
            )
            gained_s += len(gap) / speech.rate
        samples[first : first + len(insert)] += insert
        events, at_s = excerpts[index].events, first / speech.rate
        added.append(events.assign(start_s=events.start_s + at_s, end_s=events.end_s + at_s))
    own = own.assign(start_s=moved[:, 0].clip(0), end_s=moved[:, 1])
    events = pd.concat([own[[*SPAN, "label"]], *added]).sort_values("start_s", ignore_index=True)
    return Signal(samples, speech.rate), events


def _pause_s(levels: Signal, own: pd.DataFrame) -> float:
    """The quietest moment that cuts through none of the speech's own events."""
    taken = overlaps(levels.times[:, None] + [-0.05, 0.05], own.sort_values("start_s")[SPAN].values)
    return float(levels.times[np.argmin(levels.samples + 1000 * taken)])


def _faded(sound: Signal) -> Array:
    edge = np.minimum(np.arange(len(sound)), np.arange(len(sound))[::-1]) / (_FADE_S * sound.rate)
    return np.asarray(sound.samples * np.minimum(edge, 1), np.float32)
