"""Turns in a TextGrid or another file of labels: a tier for each speaker, or one of their names."""

import re
from pathlib import Path

from breathline.io.events.reading import open_labels
from breathline.io.events.tiers import Tier, names_transcript
from breathline.io.times import words
from breathline.io.turns.turn import Turn

_NAMES_SPEAKERS = re.compile(
    r"(speakers?|spk|talkers?|sprecher|locuteurs?|turns?|diari[sz]ation|who)"
    r"( (turns?|ids?|names?|labels?|diari[sz]ation))?"
)
_NOT_A_SPEAKER = re.compile(
    r"cough(s|ing)?|noises?|comments?|notes?|events?|overlaps?|silences?|pauses?|laugh\w*|tasks?"
    r"|topics?"
)
_SILENT = re.compile(
    r"[<\[({]?(sil|(?-i:sp)|silence|silent|pause|p:|eps|non-?speech|[#_-])[>\])}]?", re.I
)
_SPEAKING = ("speech", "sounding", "speaking", "talk")
_MOST_SPEAKERS, _LONGEST_NAME_WORDS = 12, 4


def read(path: Path) -> list[Turn]:
    tiers = [_spoken(tier) for tier in open_labels(path).tiers]
    naming = [t for t in tiers if t.events and _NAMES_SPEAKERS.fullmatch(" ".join(words(t.name)))]
    tiers = [tier for tier in tiers if not tier.is_spare and not _holds_other_events(tier)]
    if not naming and len(tiers) == 1 and _holds_names(tiers[0]):
        naming = tiers
    if naming:
        return [Turn(*event) for tier in naming for event in tier.events]
    return [
        Turn(start_s, end_s, speaker)
        for tier in tiers
        if (speaker := _speaker_of(tier.name))
        for start_s, end_s, _ in tier.events
    ]


def _spoken(tier: Tier) -> Tier:
    kept = [(a, b, label) for a, b, label in tier.events if b > a and not _SILENT.fullmatch(label)]
    return Tier(tier.name, kept, tier.is_label_column, tier.is_spare)


def _holds_other_events(tier: Tier) -> bool:
    return tier.is_named_for_breaths or any(map(_NOT_A_SPEAKER.fullmatch, words(tier.name)))


def _holds_names(tier: Tier) -> bool:
    labels = set(tier.labels)
    return (
        (1 if tier.is_label_column else 2) <= len(labels) <= _MOST_SPEAKERS
        and all(len(label.split()) <= _LONGEST_NAME_WORDS for label in labels)
        and labels.isdisjoint(_SPEAKING)
        and not tier.is_transcript
    )


def _speaker_of(name: str) -> str:
    """Aligners name tiers `Ann - words` and `Ann - phones`, and ELAN `tx@Ann`."""
    if "@" in name and names_transcript(name.partition("@")[0]):
        return name.partition("@")[2]
    parts = re.split(r"([\s_:.-]+)", name)
    if len(parts) > 1 and names_transcript(parts[-1]):
        return "".join(parts[:-2])
    return "".join(parts[2:]) if names_transcript(parts[0]) and len(words(parts[0])) == 1 else name
