"""The keys of every breathing system."""

from dataclasses import dataclass

from breathline.options import (
    Count,
    Fraction,
    Literal,
    NonNegative,
    Percent,
    Positive,
    PythonFile,
    Whole,
)


@dataclass(frozen=True)
class Options:
    loss: (
        Literal["mse", "mae", "berhu", "corr", "corr_mse", "corr_mae", "ccc", "pearson"]
        | PythonFile
    ) = "mse"
    """`corr` is 1 / (1 + r) - 0.5, `pearson` is 1 - r, and `ccc` is 1 - CCC."""
    berhu_delta: Positive = 1.0
    """Error at which BerHu turns quadratic, in standard deviations of the belt."""
    outputs: Literal["belt", "belt_gradient", "belt_events"] = "belt"
    """Beside the belt: its change over the window, or the probability of an inhalation."""
    event_weight: NonNegative = 1.0
    """Weight of the inhalation output's cross-entropy in the loss."""
    inhalation_weight: Positive = 1.0
    """In that cross-entropy, a missed inhalation costs this many times as much as a false one."""
    suppressed_weight: Positive | None = None
    """In its place, for recordings whose pauses a gate or a noise suppressor has emptied. Timing
    alone marks more pauses than hold a breath, and a lower weight there keeps the rate."""
    marks: tuple[Literal["heard", "speech", "music"], ...] = ()
    """Further outputs beside `belt_events`, each learnt from the `events` with that label: whether
    a breath can be heard, somebody speaks, or music plays. `event_weight` holds for each."""
    heard_weight: Positive = 1.0
    """For the mark `heard`, a missed breath costs this many times as much as a false one."""
    window_s: Positive = 4.0
    """What a CNN hears for one output; the lead-in of a recurrent network."""
    anchor: Literal["end", "middle", "start"] = "end"
    """The point of the window whose belt value is predicted."""
    output_rate_hz: Positive = 25
    """Rate of the predicted signal."""
    stretch_s: Positive = 16.0
    """Length of one example. Correlation losses are taken over it."""
    corr_window: Count | None = None
    """Length of one example in outputs, in place of `stretch_s`."""
    overlap: Fraction = 0.0
    """Overlap of the stretches that are averaged when predicting."""
    layer: Count | None = None
    """Which layer to read from features that hold several."""
    weighted_layers: bool = False
    """Read a learnt weighted sum of all the layers that the first features hold."""
    fine_tune: Whole = 0
    """Train this many of the encoder's layers too: those above `layer` of the first features."""
    fine_tune_rate: Positive = 0.01
    """Their learning rate, as a share of `learning_rate`."""
    keep_pct: Percent = 100
    """Keep this share of the first features' dimensions, by saliency on the training speakers."""
    belt_compression: Literal["none", "asinh"] = "none"
    """Compress the belt's range for training; predictions are expanded again."""
    shuffle_targets: bool = False
    """A control: give each training and validation recording the belt of another."""
