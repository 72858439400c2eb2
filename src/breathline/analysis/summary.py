"""The figures of summary.json, and the warnings that go with them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from breathline.analysis.events import SPAN, Timeline, rises
from breathline.analysis.speech import covered_s
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import power_spectrogram
from breathline.io.audio import AudioFacts
from breathline.studies.cough.scores import bout_numbers

LEAST_SPEECH_S = 10.0
_FEWEST_BREATHS = 2
_USUAL_PER_MIN = (5, 45)
_QUIET_ROOM_DB = 25.0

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


def _total_s(spans_s: Array) -> float:
    return float(np.diff(spans_s).sum())


def _median(values: Array) -> float | None:
    return round(float(np.median(values)), 2) if len(values) else None


def _groups_s(breaths_s: Array, talk_s: Array) -> Array:
    """From the end of each inhalation to the start of the next, if talk goes on between them."""
    between_s = np.c_[breaths_s[:-1, 1], breaths_s[1:, 0]]
    lengths_s = np.diff(between_s)[:, 0]
    return np.asarray(lengths_s[np.diff(covered_s(talk_s, between_s))[:, 0] > lengths_s - 0.01])


def measure(line: Timeline) -> tuple[dict[str, Any], list[str]]:
    """Figures of breathing are None, with a warning that says why, where they would be guesses."""
    breaths_s, coughs_s = (
        line.events.loc[line.events.kind == kind, SPAN].to_numpy() for kind in ("breath", "cough")
    )
    speech_s, talk_s = _total_s(line.speech_s), _total_s(line.talk_s)
    refusal = _refusal(speech_s, len(breaths_s))
    usable_s = breaths_s[: 0 if refusal else None]
    rate = None if refusal else round(60 * len(breaths_s) / talk_s, 1)
    figures = {
        "breaths_per_min": rate,
        "breaths": len(breaths_s),
        "breath_group_s": _median(_groups_s(usable_s, line.talk_s)),
        "inhalation_s": _median(np.diff(usable_s)),
        "relative_depth": _median(rises(line.breathing, usable_s)),
        "coughs": len(coughs_s),
        "cough_bouts": int(bout_numbers(coughs_s).max(initial=0)),
        "speech_s": round(speech_s, 1),
        "talk_s": round(talk_s, 1),
    }
    warnings = [refusal] if refusal else []
    if rate and not _USUAL_PER_MIN[0] <= rate <= _USUAL_PER_MIN[1]:
        warnings.append(f"A rate of {rate:g} a minute is unusual in speech. Check the events.")
    return figures, warnings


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


def sound_warnings(audio: Signal, facts: AudioFacts, speech_db: Signal) -> Iterator[str]:
    if facts.clipped_share > 0.001:
        yield f"{facts.clipped_share:.1%} of the samples are clipped. Record at a lower gain."
    speaking = speech_db.samples > 0
    if not speaking.any():
        return
    if (over_db := np.percentile(speech_db.samples[speaking], 75)) < _QUIET_ROOM_DB:
        yield (
            f"Speech is only {over_db:.0f} dB over the noise, which may hide the sound of breaths. "
            "They are then judged by the pauses, less surely."
        )
    first_s = speech_db.times[speaking][0]
    part = audio.crop(first_s, first_s + 60)
    power = power_spectrogram(part.with_samples(part.samples / np.abs(part.samples).max())).samples
    if power[:, power.shape[1] * 9 // 16 :].sum() < 2e-5 * power.sum():
        yield "The audio has only the telephone band, in which breaths are found less surely."
