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
    timed: Fraction = 0.45
    """Of the `excerpts` from speech, the share that lie around labelled sounds."""
    backdrop_labels: tuple[str, ...] = ()
    """Recordings with one of these as their `label` hold no speech: `[breathing, music]`. A quarter
    of the `excerpts` are cut from them, and they serve as decoys."""
    second_voice: Fraction = 0.0
    """Share of the `excerpts` that get a faint voice from across the room."""
    mined: Fraction = 0.0
    """Share of the `excerpts` that are built from hard negatives: the sounds without a cough that
    the model in `init_from` scores highest."""
    depth_db: Positive = 30
    """A network hears each sound at one level, unless it lies this far below the recording's loud
    ones. With less, it can tell a faint noise from a cough by that."""
    threshold_beta: Positive = 1.0
    """The threshold has the best F-beta on validation; under 1 favours precision."""
