"""The figures of summary.json, and the warnings that go with them."""

from typing import Any

import numpy as np
from scipy.special import stdtrit

from breathline.dsp.signal import Array
from breathline.dsp.spans import covered_s, total_s
from breathline.errors import first_few
from breathline.measures.bouts import bout_numbers
from breathline.measures.timeline import HEARD, SPAN, Timeline, rises

LEAST_SPEECH_S = 10.0
_FEWEST_BREATHS = 2
_FEW_HEARD = 0.2
_USUAL_PER_MIN = (5, 45)
# The spread of breath cycles over their mean, and how many cycles that belief is worth.
_USUAL_VARIATION, _USUAL_WEIGHT = 0.45, 4

TOTALS = ("breaths", "coughs", "cough_bouts", "speech_s", "talk_s", "music_s")
"""The figures that add up over speakers."""

MEASURES = {
    "breaths_per_min": ("Breathing rate", "per min"),
    "breath_group_s": ("Breath group", "s"),
    "inhalation_s": ("Inhalation", "s"),
    "relative_depth": ("Relative depth", "SD"),
    "coughs": ("Coughs", ""),
    "cough_bouts": ("Cough bouts", ""),
    "speech_s": ("Speech", "s"),
}
"""The figures that pages show, with their titles and units."""


def _median(values: Array) -> float | None:
    return round(float(np.median(values)), 2) if len(values) else None


def _groups_s(breaths_s: Array, talk_s: Array) -> Array:
    """From the end of each inhalation to the start of the next, if talk goes on between them."""
    between_s = np.c_[breaths_s[:-1, 1], breaths_s[1:, 0]]
    lengths_s = np.diff(between_s)[:, 0]
    return np.asarray(lengths_s[np.diff(covered_s(talk_s, between_s))[:, 0] > lengths_s - 0.01])


def rate_interval(breaths_s: Array, talk_s: Array) -> tuple[float, float]:
    """The 95 % interval of the rate that longer talk of the same kind would show.

    On the clock of talk, breaths are taken as a renewal process. A count of n then has the variance
    n c^2 + 1/6, where c is the cycles' coefficient of variation.
    """
    count = len(breaths_s)
    cycles_s = np.diff(covered_s(talk_s, np.sort(breaths_s.mean(axis=1))))
    squares = float(np.sum((cycles_s / max(cycles_s.mean(), 1e-9) - 1) ** 2))
    freedom = len(cycles_s) - 1 + _USUAL_WEIGHT
    variation = (squares + _USUAL_WEIGHT * _USUAL_VARIATION**2) / freedom
    factor = float(np.exp(stdtrit(freedom, 0.975) * np.sqrt(count * variation + 1 / 6) / count))
    rate = 60 * count / total_s(talk_s)
    return round(rate / factor, 1), round(rate * factor, 1)


def measure(line: Timeline) -> tuple[dict[str, Any], list[str]]:
    """Figures of breathing are None, with a warning that says why, where they would be guesses."""
    breaths_s, coughs_s = (
        line.events.loc[line.events.kind == kind, SPAN].to_numpy() for kind in ("breath", "cough")
    )
    speech_s, talk_s = total_s(line.speech_s), total_s(line.talk_s)
    refusal = _refusal(speech_s, len(breaths_s))
    usable_s = breaths_s[: 0 if refusal else None]
    rate = None if refusal else round(60 * len(breaths_s) / talk_s, 1)
    low, high = (None, None) if refusal else rate_interval(breaths_s, line.talk_s)
    heard = int(((line.events.kind == "breath") & (line.events.evidence == HEARD)).sum())
    figures = {
        "breaths_per_min": rate,
        "breaths_per_min_low": low,
        "breaths_per_min_high": high,
        "breaths": len(breaths_s),
        "heard_share": round(heard / len(breaths_s), 2) if len(breaths_s) else None,
        "breath_group_s": _median(_groups_s(usable_s, line.talk_s)),
        "inhalation_s": _median(np.diff(usable_s)),
        "relative_depth": _median(rises(line.breathing, usable_s)),
        "coughs": len(coughs_s),
        "cough_bouts": int(bout_numbers(coughs_s).max(initial=0)),
        "speech_s": round(speech_s, 1),
        "talk_s": round(talk_s, 1),
        "music_s": round(total_s(line.music_s), 1),
    }
    warnings = [refusal] if refusal else []
    if speech_s >= LEAST_SPEECH_S and heard <= _FEW_HEARD * len(breaths_s):
        warnings.append(_unheard(heard, len(breaths_s)))
    if len(line.music_s):
        warnings.append(_music(line.music_s))
    if rate and not _USUAL_PER_MIN[0] <= rate <= _USUAL_PER_MIN[1]:
        warnings.append(f"A rate of {rate:g} a minute is unusual in speech. Check the events.")
    return figures, warnings


def _unheard(heard: int, breaths: int) -> str:
    count = f"Only {heard} of the {breaths} breaths" if heard else "No breath"
    return (
        f"{count} can be heard. The voice may be synthetic, or its breaths edited out, suppressed "
        "or too faint for the microphone. Any rate is inferred from the pauses."
    )


def _music(music_s: Array) -> str:
    places = [
        " to ".join(f"{t // 60}:{t % 60:02d}" for t in span) for span in music_s.round().astype(int)
    ]
    return f"{total_s(music_s):.0f} s of music were left out: {first_few(places, 3)}."


def _refusal(speech_s: float, breaths: int) -> str | None:
    if not speech_s:
        return "No speech was found, so there is no breathing rate. Check the file and its channel."
    if speech_s < LEAST_SPEECH_S:
        return (
            f"Only {speech_s:.1f} s of speech were found, and a breathing rate needs "
            f"{LEAST_SPEECH_S:g} s. Record a minute or more."
        )
    if breaths < _FEWEST_BREATHS:
        return f"{breaths} breath(s) were found in {speech_s:.0f} s of speech, too few for a rate."
    return None
