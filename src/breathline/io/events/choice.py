"""Which tiers of a label file are read. No breath or cough is taken from words or phones."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from breathline.errors import InputError
from breathline.io.events.tiers import (
    BREATH_WORDS,
    EVENT_WORDS,
    SHORT_BREATH_WORDS,
    Tier,
    described,
)
from breathline.io.files import ChoiceNeeded, warn

TierChoice = str | Sequence[str] | None

_BREATHS = {*BREATH_WORDS, *SHORT_BREATH_WORDS, ""}


def choose_tiers(
    path: Path, tiers: list[Tier], choice: TierChoice, label_map: Mapping[str, str]
) -> list[Tier]:
    """The tiers to read, with their labels replaced as `label_map` says."""
    names = {folded(label): kind for label, kind in label_map.items()}
    if choice:
        return [_relabelled(tier, names) for tier in _named(path, tiers, choice)]
    offered = [tier for tier in tiers if not tier.is_spare]
    kept = [_relabelled(tier, names) for tier in offered if not tier.is_transcript]
    if any(tier.events for tier in tiers) and not any(
        tier.events or tier.is_named_for_breaths or "cough" in tier.name.lower() for tier in kept
    ):
        cause = "it holds only words or phones" if offered else "its label column is not clear"
        raise _refusal(path, tiers, cause)
    kept = _without_doubtful_breaths(path, tiers, kept)
    for kind, spellings in (("breath", _BREATHS), ("cough", {"cough"})):
        marks = {
            frozenset(event[:2] for event in tier.events if event[2].casefold() in spellings)
            for tier in kept
        } - {frozenset()}
        if len(marks) > 1:  # two speakers, or two people's labels for one
            raise _refusal(path, tiers, f"several tiers mark {kind}s")
        for tier in offered if not marks else ():
            if tier.is_transcript and kind in tier.labels:
                warn(
                    path,
                    f"{kind!r} on the tier {tier.name!r} was taken for a spoken word. "
                    "Set event_tier to read that tier.",
                )
    return kept


def folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip().casefold()


def _relabelled(tier: Tier, names: Mapping[str, str]) -> Tier:
    def relabelled(label: str) -> str:
        if folded(label) in names:
            return names[folded(label)]
        is_spoken = label.casefold() in SHORT_BREATH_WORDS and tier.is_transcript
        return f"{tier.name or 'word'}: {label}" if is_spoken else label

    return replace(tier, events=[(*event[:2], relabelled(event[2])) for event in tier.events])


def _without_doubtful_breaths(path: Path, tiers: list[Tier], kept: list[Tier]) -> list[Tier]:
    """`in` and `b` count on the breath tier, or else on a tier of mostly such labels."""

    def is_breath_tier(tier: Tier) -> bool:
        is_named = tier.is_named_for_breaths or (
            tier.is_label_column and not _is_running_text(tier)
        )
        return is_named or not BREATH_WORDS.isdisjoint(tier.labels)

    has_breath_tier = any(map(is_breath_tier, kept))
    result = []
    for tier in kept:
        if is_breath_tier(tier) or SHORT_BREATH_WORDS.isdisjoint(tier.labels):
            result.append(tier)
        elif not has_breath_tier:
            if tier.event_share <= 0.5:
                cause = "it is not clear whether 'in' or 'b' is a breath"
                raise _refusal(path, tiers, cause)
            result.append(tier)
        elif tier.event_share > 0.5:
            others = [e for e in tier.events if e[2].casefold() not in SHORT_BREATH_WORDS]
            result.append(replace(tier, events=others))
    return result


def _is_running_text(tier: Tier) -> bool:
    """Whether `in` or `b` runs straight on into other words, or is one of a study's conditions."""
    if "trial" in tier.name.lower():
        return True
    edges = {
        time_s
        for event, label in zip(tier.events, tier.labels, strict=True)
        if label.isalpha() and label not in EVENT_WORDS and len(label) > 1
        for time_s in event[:2]
    }
    return any(e[2].casefold() in SHORT_BREATH_WORDS and edges & {*e[:2]} for e in tier.events)


def _named(path: Path, tiers: list[Tier], choice: str | Sequence[str]) -> list[Tier]:
    if len(tiers) <= 1 and not any(tier.name for tier in tiers):
        return tiers  # a corpus may mix files that have tiers with files that have none

    def matches(name: str) -> list[Tier]:
        same = [tier for tier in tiers if tier.name == name]
        return same or [tier for tier in tiers if folded(tier.name) == folded(name)]

    if isinstance(choice, str):
        choice = [choice] if matches(choice) else re.split("[+,;]", choice)
    for name in choice:
        if not matches(name):
            raise InputError(_refusal(path, tiers, f"has no tier or column {name!r}"))
    return [tier for name in choice for tier in matches(name)]


def _refusal(path: Path, tiers: list[Tier], cause: str) -> InputError:
    listed = ", ".join(map(described, tiers[:20])) + ", ..." * (len(tiers) > 20)
    return ChoiceNeeded(
        f"{path}: {cause}. Its tiers or columns are {listed}. Set event_tier to the one with your "
        "events, or to several joined by +, and label_map if they have labels of your own."
    )
