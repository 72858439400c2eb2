"""A person's breaths and coughs, in place of a model's or a belt's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from breathline.dsp.signal import Array
from breathline.dsp.spans import NO_SPANS, covered_s, gaps, inside, union, within, without
from breathline.measures.belts import belt_breaths
from breathline.measures.timeline import (
    BELT,
    HEARD,
    INFERRED,
    LABEL,
    SPAN,
    Coverage,
    Timeline,
    listed,
)
from breathline.scoring.events import overlaps

_SAME_S = 0.002  # editors round times to the millisecond
_UNKNOWN_SCORE = 0.5
# Nobody talks this long on one breath. With so many of the model's breaths in it, it was skipped.
_BARE_S, _BARE_BREATHS = 15.0, 3
_LONGEST_CYCLE_S = 6.0


@dataclass(frozen=True, eq=False)
class Marked:
    """What a label file says of one kind of event. Each is (spans, 2)."""

    spans_s: Array
    reviewed_s: Array | None
    """None if the file does not say, so that all its labels are a person's."""
    unsure_s: Array


@dataclass(frozen=True, eq=False)
class Labels:
    kinds: Mapping[str, Marked]
    """A kind that the file does not mark is left to the model."""
    is_from_page: bool
    """Then the model's events fill the time that was not reviewed."""
    is_as_saved: bool
    """No other editor has changed its events since."""


def once(spans_s: Array) -> Array:
    """In order and apart. Of two that mostly overlap, as on two tiers, the first stays."""
    kept: list[list[float]] = []
    for start_s, end_s in sorted(spans_s.tolist()):
        if kept:
            before = kept[-1]
            shared_s = min(before[1], end_s) - start_s
            is_apart = before[1] <= start_s and before != [start_s, end_s]
            if not is_apart and 2 * shared_s >= min(before[1] - before[0], end_s - start_s):
                continue
            before[1] = min(before[1], start_s)
        kept.append([start_s, end_s])
    return np.reshape(kept, (-1, 2))


def labelled_timeline(line: Timeline, labels: Labels, own_s: Mapping[str, Array]) -> Timeline:
    """`own_s` says for each kind in which time an event is this voice's."""
    skipped_s = NO_SPANS
    if "breath" in labels.kinds and not labels.is_from_page:
        skipped_s = _skipped_s(line, labels.kinds["breath"])
    frames, coverage = [line.events[~line.events.kind.isin(list(labels.kinds))]], {}
    for kind, marked in labels.kinds.items():
        spans_s = marked.spans_s[inside(own_s[kind], marked.spans_s.mean(axis=1))]
        unknown_s = skipped_s[~overlaps(skipped_s, spans_s)]
        unknown_s = within(union(unknown_s, marked.unsure_s), own_s[kind])
        reviewed_s = marked.reviewed_s
        if reviewed_s is None:
            reviewed_s = union(without(own_s[kind], unknown_s), spans_s)
        events, reviewed_s = _with_evidence(line, kind, spans_s, reviewed_s, labels.is_as_saved)
        frames.append(events)
        coverage[kind] = Coverage(within(reviewed_s, own_s[kind]), unknown_s)
    line = replace(line, events=listed(frames, -np.inf, np.inf), coverage=coverage)
    if "cough" in coverage:
        line = replace(line, cough_time_s=line.cough_time_without_s(coverage["cough"].unknown_s))
    if "breath" in coverage:
        line = replace(line, watched_s=without(line.sought_s, coverage["breath"].unknown_s))
        if line.from_belt:
            found = belt_breaths(line.from_belt.belt, line.speech_s, line.spans_s("breath"))
            line = replace(line, from_belt=found)
    return line


def _skipped_s(line: Timeline, breaths: Marked) -> Array:
    """Where the labels of another editor have no breath because nobody looked for one."""
    middles_s = breaths.spans_s.mean(axis=1)
    between_s = gaps(np.c_[middles_s, middles_s])
    found_s = line.spans_s("breath").mean(axis=1)
    missed = np.diff(np.searchsorted(found_s[~inside(breaths.unsure_s, found_s)], between_s))[:, 0]
    talk_s = np.diff(covered_s(without(line.sought_s, breaths.unsure_s), between_s))[:, 0]
    # Each labelled breath stands for half a cycle on either side.
    cycle_s = np.median(np.diff(middles_s)) if len(middles_s) > 1 else _LONGEST_CYCLE_S
    margin_s = min(cycle_s, _LONGEST_CYCLE_S) / 2 * np.array([1, -1])
    bare_s = between_s[(talk_s >= _BARE_S) & (missed >= _BARE_BREATHS)] + margin_s
    if breaths.reviewed_s is not None:
        open_s = gaps(breaths.reviewed_s)
        bare_s = union(bare_s, open_s[~overlaps(open_s, breaths.spans_s)])
    bare_s = bare_s.clip(line.breathing.start_s - 1, line.breathing.end_s + 1)
    return without(bare_s, NO_SPANS if breaths.reviewed_s is None else breaths.reviewed_s)


def _with_evidence(
    line: Timeline, kind: str, spans_s: Array, reviewed_s: Array, is_as_saved: bool
) -> tuple[pd.DataFrame, Array]:
    """An event that nobody reviewed stays the model's, unless it was changed in another editor.

    Such a change then adds to the reviewed time, which is returned too.
    """
    is_heard = overlaps(spans_s, line.sounds_s) | (kind == "cough")
    evidence = np.where(is_heard, HEARD, INFERRED).astype(object)
    evidence[:] = BELT if line.from_belt and kind == "breath" else evidence
    scores, own = np.full(len(spans_s), _UNKNOWN_SCORE), line.events[line.events.kind == kind]
    is_models = np.zeros(len(spans_s), bool)
    if len(own):
        own_s = own[SPAN].to_numpy(float)
        rows = np.searchsorted(own_s[:, 0], spans_s[:, 0] - _SAME_S).clip(max=len(own) - 1)
        is_models = (np.abs(own_s[rows] - spans_s) <= _SAME_S).all(axis=1)
        scores[is_models] = own.score.to_numpy()[rows[is_models]]
        evidence[is_models] = own.evidence.to_numpy()[rows[is_models]]
    if not is_as_saved:
        reviewed_s = union(reviewed_s, spans_s[~is_models] + np.array([0, _SAME_S]))
    is_persons = inside(reviewed_s, spans_s.mean(axis=1))
    scores[is_persons], evidence[is_persons] = 1.0, LABEL
    events = pd.DataFrame(spans_s, columns=SPAN).assign(
        kind=kind, score=scores, evidence=evidence.astype(str)
    )
    return events, reviewed_s
