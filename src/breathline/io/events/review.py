"""What a label file says of itself: whose it is, and which of its time a person has reviewed.

Both are labels, since every editor keeps those. pages/templates/label_files.js writes them too.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from breathline.dsp.signal import Array
from breathline.dsp.spans import union
from breathline.io.events.tiers import Tier

KINDS = ("breath", "cough")
"""The kinds of event that are scored, and that a page corrects."""

REVIEWED, UNSURE = "reviewed", "unsure"
"""Each holds for both kinds. `reviewed_breath` and the like hold for one."""

STAMP_TIER = "breathline"
_STAMP = re.compile(r"breathline id=(\w+-\w+) saved=([-\d:.TZ]+) check=(\d+) of ?([^\n]*)")


@dataclass(frozen=True)
class Stamp:
    id: str
    """A digest of the recording's file, a hyphen, and one of the channel, part and speaker."""
    saved: str
    """When a page saved the labels, in ISO 8601 and UTC; `0` if none did."""
    check: int
    """The `checksum` of the events as they were saved."""
    name: str

    def __str__(self) -> str:
        return f"breathline id={self.id} saved={self.saved} check={self.check} of {self.name}"

    def is_of(self, file_digest: str) -> bool:
        return self.id.partition("-")[0] == file_digest


@dataclass(frozen=True)
class Review:
    stamp: Stamp | None
    reviewed_s: dict[str, Array] | None
    """For each kind, (spans, 2). None if the file does not say."""


def reviewed_of(kind: str) -> str:
    return f"{REVIEWED}_{kind}"


def find_stamp(text: str) -> Stamp | None:
    found = _STAMP.search(text)
    return found and Stamp(found[1], found[2], int(found[3]), found[4])


def checksum(breaths_s: Array, coughs_s: Array) -> int:
    """Changes when an event is added, removed, moved or given the other kind."""
    breaths_ms, coughs_ms = (np.abs(np.round(1000 * spans_s)) for spans_s in (breaths_s, coughs_s))
    return int((breaths_ms @ [1, 2] + 1).sum() + (coughs_ms @ [3, 4] + 1).sum())


def without_review(tiers: Sequence[Tier]) -> tuple[list[Tier], Review]:
    """The tiers with the other labels, and what these say."""
    covers = {REVIEWED: KINDS} | {reviewed_of(kind): (kind,) for kind in KINDS}
    stamp, marked, kept = None, {kind: list[tuple[float, float]]() for kind in KINDS}, []
    for tier in tiers:
        others = []
        for event, label in zip(tier.events, tier.labels, strict=True):
            if label in covers and event[1] > event[0] and not tier.is_transcript:
                for kind in covers[label]:
                    marked[kind].append(event[:2])
            elif found := find_stamp(event[2]):
                stamp = found
            else:
                others.append(event)
        if len(others) == len(tier.events):
            kept.append(tier)
        elif others:
            kept.append(replace(tier, events=others))
    reviewed_s = {kind: union(np.reshape(spans, (-1, 2))) for kind, spans in marked.items()}
    return kept, Review(stamp, reviewed_s if stamp or any(marked.values()) else None)
