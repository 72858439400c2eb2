"""The keys of every spirometry system."""

from dataclasses import dataclass

from breathline.options import Count, Literal, Percent, Positive


@dataclass(frozen=True)
class Options:
    target: str | tuple[str, ...] = "fvc"
    """One or several numeric columns. `fev1_fvc` is worked out from `fev1` and `fvc` if absent."""
    by_vowel: bool = True
    """One model for each value of the `vowel` column, if there is one; else one for all."""
    boundaries: Literal["auto", "labels", "manifest", "detect"] = "auto"
    """Phonations are the `events`, the row from `start_s` to `end_s`, or found in the audio.
    `auto` takes the first of these that a row has."""
    chunk_s: Positive = 1.0
    """What a network hears at once."""
    chunk_hop_s: Positive = 0.2
    """Time between chunks."""
    chunks_per_phonation: Count = 10
    """Random training chunks from each phonation, and as many from each augmented copy."""
    interval_pct: Percent = 90
    """How often the prediction interval should hold the true value. Below 100."""
    shuffle_targets: bool = False
    """A control: give each training and validation speaker the value of a random one."""
