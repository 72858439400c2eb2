"""What the pages' figures mean, in a sentence or two. docs/measures.md has the definitions."""

from collections.abc import Iterable

_INTERVAL = "95 % interval"
_MEANINGS = {
    _INTERVAL: "Where the figure would probably lie if the person went on talking like this for "
    "much longer. It does not cover events that were missed or invented.",
    "Breathing rate": "Breaths a minute of talk, or of all of a belt. The rate at rest is another.",
    "Breath group": "The typical time from one inhalation to the next: one stretch of speech on "
    "one breath. Typical means the median.",
    "Inhalation": "The typical time that breathing in takes.",
    "Relative depth": "How far the curve typically rises in an inhalation, in standard deviations "
    "(SD) of this recording's curve. It is no volume, and does not show that all breaths have "
    "become shallower.",
    "Coughs": "Each single cough counts.",
    "Cough bouts": "Runs of coughs less than 2 s apart.",
    "Speech": "The time spoken, without pauses.",
    "Exhalation": "The typical time from the peak of a breath to the next inhalation.",
    "Amplitude": "How far the belt typically rises in an inhalation.",
    "Rib cage's share": "Its part of that rise. The rest is the abdomen's.",
    "Phase angle": "How far the abdomen leads the rib cage. A whole breath has 360 degrees.",
}


def meanings(titles: Iterable[str]) -> dict[str, str]:
    """Of the interval, and of those of these figures that need a word."""
    return {title: _MEANINGS[title] for title in (_INTERVAL, *titles) if title in _MEANINGS}
