"""The keys of every cough system."""

from dataclasses import dataclass

from breathline.options import Fraction, Positive, Whole


@dataclass(frozen=True)
class Options:
    scenes: Whole = 0
    """Train on this many random 5 s mixtures of the corpus's coughs, its other audio and synthetic
    sounds, in place of the recordings as they are. Validation gets a tenth as many."""
    excerpts: Fraction = 0.0
    """Share of the `scenes` that are cut from the recordings as they are. Above 0, labelled sounds
    other than coughs also serve as decoys."""
    covered: Fraction = 0.0
    """Share of the `excerpts` that get a cough or a decoy on top of their talk, about as loud."""
    threshold_beta: Positive = 1.0
    """The threshold has the best F-beta on validation; under 1 favours precision."""
