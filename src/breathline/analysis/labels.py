"""The labels of a recording that is analysed: read, and checked to be this recording's."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from breathline.analysis import folders
from breathline.analysis.ledger import usual_name
from breathline.analysis.sources import Source
from breathline.corpora.events import named_events, of_another_recording
from breathline.corpora.marks import UNSURE, unsure_of
from breathline.corpora.references import kinds_in, kinds_named
from breathline.corpora.settings import Options
from breathline.dsp.signal import Array
from breathline.dsp.spans import NO_SPANS, covered_s, inside, total_s, union, within, without
from breathline.errors import InputError, first_few, note
from breathline.io.events.choice import folded
from breathline.io.events.reading import LabelFile, open_labels
from breathline.io.events.review import KINDS, checksum
from breathline.io.events.tiers import EVENT_WORDS, Tier
from breathline.measures.labelled import Labels, Marked, once
from breathline.measures.timeline import LABEL, SPAN, Timeline, middles_s
from breathline.measures.voices import BETWEEN_TURNS, Conversation
from breathline.scoring.events import overlaps

_SLACK_S = 1.0  # decoders disagree on the length of compressed audio
_FEWEST_TO_JUDGE = 4
_LOST_S = 2.0


@dataclass(frozen=True, eq=False)
class Given:
    file: LabelFile
    labels: Labels
    is_known: bool
    """Its stamp, or the folder that it lies in, shows that it is this recording's."""


def read_labels(source: Source, recording_id: str, talk: Conversation | None) -> Given | None:
    cells = dict(source.labels)
    if (path := _file_of(source, recording_id)) is None:
        return None
    file = open_labels(path, cells.get("code_page"), source.path)
    is_known = _is_known(file, source, recording_id)
    stamp, reviewed_s = file.review.stamp, file.review.reviewed_s
    events = _events(file, cells, talk)
    kinds = _kinds(file, events, cells) & set(KINDS if source.has_audio else ["breath"])
    if not kinds:
        raise InputError(
            f"{path}: marks no breath{' or cough' * source.has_audio}. "
            f"Its labels are {_some(events.label)}. Say what they mean with --label-map, or add "
            "--turns if they name speakers."
        )
    names = np.array([label.casefold() for label in events.label], object)
    all_s = np.array(events[SPAN], float).round(3)
    spans = {name: all_s[names == name] for name in set(names)}
    if len(strange := [name for name in names if not _is_understood(name)]):
        note(
            f"{len(strange)} label(s) of {path.name} are no breath or cough, and were not used: "
            f"{_some(strange)}. --label-map says what they mean."
        )
    marked = {
        kind: Marked(
            once(spans.get(kind, NO_SPANS)),
            None if reviewed_s is None else reviewed_s[kind],
            union(*(spans.get(label, NO_SPANS) for label in (UNSURE, unsure_of(kind)))),
        )
        for kind in KINDS
        if kind in kinds
    }
    is_as_saved = bool(stamp and stamp.check == checksum(*(spans.get(k, NO_SPANS) for k in KINDS)))
    return Given(file, Labels(marked, bool(stamp), is_as_saved), is_known)


def _is_understood(label: str) -> bool:
    """A slip of the keyboard must not lose a breath in silence. Another speaker's is no slip."""
    is_known = label in EVENT_WORDS or label in (UNSURE, *map(unsure_of, KINDS))
    return is_known or label.endswith(tuple(f" {kind}" for kind in KINDS))


def _some(labels: Iterable[str]) -> str:
    return first_few([repr(label[:20]) for label in dict.fromkeys(labels)], 5)


def _file_of(source: Source, recording_id: str) -> Path | None:
    """The last that a page saved; else one with the recording's name; else the one in use."""
    if (saved := source.saved) is None:
        return Path(text) if (text := dict(source.labels).get("events")) else None
    paths, named = saved.by_id.get(recording_id, []), source.named_labels
    if named and set(paths) <= saved.kept:
        if len(named) > 1:
            raise InputError(
                f"{named[0]} and {named[1].name} may both be the labels of {source.path.name}. "
                "Move one away, or name the other with --events."
            )
        return named[0]
    if paths:
        for older in paths[1:]:
            if older not in saved.kept and has_other_work(older, paths[0]):
                note(
                    f"{older.name} has reviewed time that {paths[0].name} lacks. Only the second "
                    "was used, as it was saved last."
                )
        return paths[0]
    other = saved.by_name.get(source.path.name)
    cause = f" {other.name} is of another file, channel, part or speaker." if other else ""
    if saved.is_for_one:
        raise InputError(f"{saved.folder}: holds no labels of {source.path.name}.{cause}")
    if other and not any(id_[:16] == recording_id[:16] for id_ in saved.by_id):
        note(f"{other.name} is of another file with this name, and was not used.")
    return None


def has_other_work(path: Path, chosen: Path) -> bool:
    """Whether a stamped file was saved after the chosen one, or has reviewed what that has not."""
    try:
        other, own = (open_labels(one).review for one in (path, chosen))
    except InputError:
        return True
    if other.stamp and own.stamp and other.stamp.saved > own.stamp.saved:
        return True
    old, new = other.reviewed_s or {}, own.reviewed_s or {}
    return any(total_s(without(old[kind], new.get(kind, NO_SPANS))) > _LOST_S for kind in old)


def _is_known(file: LabelFile, source: Source, recording_id: str) -> bool:
    """Refuses a file that is known to be another recording's."""
    stamp, content = file.review.stamp, recording_id.partition("-")[0]
    if stamp and not stamp.is_of(content):
        raise of_another_recording(file, source.path.name)
    owner = stamp and stamp.id
    if not stamp and usual_name(file.path.name) in (folders.GRID, folders.EVENTS):
        summary = folders.stored_summary(file.path.parent)
        owner = folders.recording_id(summary)
        if owner and not owner.startswith(content):
            raise InputError(
                f"{file.path}: holds the labels of another recording ({summary.get('file')}), not "
                f"of this {source.path.name}. If this is a converted copy with the same times, "
                "copy the labels to another folder."
            )
    if owner and owner != recording_id:
        raise InputError(
            f"{file.path}: was made for another channel, part or speaker of {source.path.name}. "
            "Give the --channel, --turns, --speaker or manifest that its report was made with."
        )
    return bool(owner)


def _events(file: LabelFile, cells: Mapping[str, str], talk: Conversation | None) -> pd.DataFrame:
    """With turns, a tier that bears a speaker's name counts only in that speaker's time."""
    renamed = {folded(BETWEEN_TURNS): "cough"}
    voices = talk.voices if talk and "event_tier" not in cells else ()
    renamed |= {folded(f"{voice.name} {kind}"): kind for voice in voices for kind in KINDS}
    tiers = [
        replace(tier, events=[(*e[:2], renamed.get(folded(e[2]), e[2])) for e in tier.events])
        for tier in file.tiers
    ]
    parts, others = [], tiers
    for voice in sorted(voices, key=lambda voice: -len(voice.name)):
        if own := [tier for tier in others if _bears(tier, voice.name)]:
            others = [tier for tier in others if tier not in own]
            events = named_events(replace(file, tiers=own), cells, Options())
            parts.append(events[inside(voice.heard_s, middles_s(events))])
    if not parts:
        return named_events(replace(file, tiers=tiers), cells, Options())
    for tier in others:  # of speakers who are not analysed, or of the time between turns
        if not tier.is_spare and not tier.is_transcript:
            events = named_events(replace(file, tiers=[tier]), cells, Options())
            parts.append(events[events.label != "breath"])
    return pd.concat(parts, ignore_index=True)


def _bears(tier: Tier, speaker: str) -> bool:
    is_named = re.search(rf"(?<![^\W_]){re.escape(folded(speaker))}(?![^\W_])", folded(tier.name))
    return bool(is_named) and not tier.is_spare and not tier.is_transcript


def _kinds(file: LabelFile, events: pd.DataFrame, cells: Mapping[str, str]) -> set[str]:
    """Those that it marks wherever they occur. An empty tier says that there were none."""
    if "labelled_events" in cells:
        return kinds_named(cells["labelled_events"])
    if file.review.stamp:
        return set(KINDS)
    tiers = file.tiers if "event_tier" not in cells else ()
    empty = {k for k in KINDS for t in tiers if not t.events and re.search(rf"\b{k}s?$", t.name)}
    is_ours = any(tier.name == "evidence" for tier in file.tiers)  # an events.csv
    return set(KINDS) if is_ours else kinds_in(events) | empty


def within_recording(given: Given, source: Source, start_s: float, end_s: float) -> Labels:
    """Refuses labels that outlast the recording. What a shorter TextGrid lacks is not known."""
    file, kinds = given.file, dict(given.labels.kinds)
    last_s = max(file.end_s or 0, *(float(m.spans_s.max(initial=0)) for m in kinds.values()))
    if not given.is_known and source.end_s is None and last_s > end_s + _SLACK_S:
        raise InputError(
            f"{file.path}: runs to {last_s:.1f} s, but {source.path.name} "
            f"ends at {end_s:.1f} s. These are the labels of another recording, or it was trimmed."
        )
    rest_s = np.array([[file.end_s, end_s]]) if _is_short(given, end_s) else NO_SPANS
    for kind, marked in kinds.items():
        is_within = inside(np.array([[start_s, end_s]]), marked.spans_s.mean(axis=1))
        spans_s = marked.spans_s[is_within]
        if source.has_audio and not source.belt:
            spans_s = spans_s.clip(round(start_s, 3), round(end_s, 3))
        kinds[kind] = replace(marked, spans_s=spans_s, unsure_s=union(marked.unsure_s, rest_s))
    return replace(given.labels, kinds=kinds)


def _is_short(given: Given, end_s: float) -> bool:
    """Scripts often end a TextGrid with its last label, which says nothing of the sound."""
    stated_s = given.file.end_s
    last_s = max((event[1] for tier in given.file.tiers for event in tier.events), default=0)
    return not given.is_known and stated_s is not None and last_s < stated_s < end_s - _SLACK_S


def label_warnings(
    given: Given, labels: Labels, source: Source, line: Timeline, end_s: float
) -> Iterator[str]:
    """Of the timeline that they gave. Two signs of another recording refuse them."""
    file, doubt = given.file, ""
    if _is_short(given, end_s):
        doubt = f"It was made for {file.end_s:.1f} s of sound, and this lasts {end_s:.1f} s."
    stems = [Path(name).stem.casefold() for name in file.media]
    if not given.is_known and stems and source.path.stem.casefold() not in stems:
        doubt = f"It was made for {first_few(file.media, 2)}."
    breaths_s = line.spans_s("breath")[
        (line.events.evidence[line.events.kind == "breath"] == LABEL).to_numpy()
    ]
    misplaced = 0 if given.is_known else _in_speech(breaths_s, line)
    if len(breaths_s) >= _FEWEST_TO_JUDGE and 2 * misplaced > len(breaths_s):
        misfit = f"{misplaced} of its {len(breaths_s)} breaths lie in the middle of speech."
        if doubt:
            raise InputError(
                f"{file.path}: holds the labels of another recording than {source.path.name}. "
                f"{doubt} And {misfit}"
            )
        doubt = misfit
    if doubt:
        yield f"Check that {file.path.name} belongs to this recording. {doubt}"
    unknown_s = within(
        union(*(coverage.unknown_s for coverage in line.coverage.values())),
        line.talk_s if line.has_audio else np.array([[line.breathing.start_s, end_s]]),
    )
    if total_s(unknown_s) >= 1:
        yield (
            f"{total_s(unknown_s):.0f} s from {unknown_s[0, 0]:.0f} s on are not labelled, or are "
            "`unsure`, and were left out. If nobody breathes there, label that time `reviewed`."
        )
    listed = sum(len(marked.spans_s) for marked in labels.kinds.values())
    kinds = [*labels.kinds, *[BETWEEN_TURNS] * ("cough" in labels.kinds)]
    if (lost := listed - int(line.events.kind.isin(kinds).sum())) > 0:
        yield f"{lost} label(s) lie in overlap or in another's time, and were left out."
    for kind in set(KINDS if source.has_audio else ()) - set(labels.kinds):
        if len(line.spans_s(kind)) and not (kind == "breath" and line.from_belt):
            yield (
                f"The labels mark no {kind}, so the {kind}s are the model's. If there were none, "
                "add --labelled-events breath+cough."
            )


def _in_speech(breaths_s: Array, line: Timeline) -> int:
    near_s = breaths_s + np.array([-0.1, 0.1])
    spoken = np.diff(covered_s(line.speech_s, near_s)) / np.diff(near_s)
    return int(np.count_nonzero((spoken[:, 0] > 0.75) & ~overlaps(near_s, line.sounds_s)))
