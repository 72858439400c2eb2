"""The keys that every system with a network has."""

from dataclasses import dataclass

from breathline.options import Count, Literal, NonNegative, Positive, Whole


@dataclass(frozen=True)
class Options:
    epochs: Count = 100
    """Most passes over the training data."""
    patience: Count = 10
    """Stop after this many epochs without a lower validation loss."""
    keep_epoch: Literal["best", "last"] = "best"
    """`best` has the lowest validation loss. With few validation speakers that is partly chance,
    and the `last` of a `cosine` schedule may be the surer choice."""
    batch_size: Count = 16
    """Examples in a step."""
    optimizer: Literal[
        "adam",
        "adamw",
        "nadam",
        "adamax",
        "sgd",
        "sgd_plain",
        "nesterov",
        "rmsprop",
        "adagrad",
        "adadelta",
    ] = "adam"
    """`sgd` and `nesterov` have a momentum of 0.9."""
    learning_rate: Positive = 0.001
    """At the first epoch."""
    weight_decay: NonNegative = 0.0
    """As the optimiser defines it."""
    schedule: Literal["constant", "cosine", "plateau"] = "constant"
    """`cosine` falls to zero over `epochs`; `plateau` halves the rate when validation stalls."""
    plateau_patience: Count = 10
    """Epochs without a lower validation loss before the rate is halved."""
    plateau_cooldown: Whole = 10
    """Epochs after a halving that do not count towards the next."""
    plateau_steps: Whole = 5
    """Most halvings."""
    clip_norm: NonNegative = 5.0
    """Largest norm of a step's gradient; 0 for no limit."""
    mixed_precision: bool = False
    """Take the training steps' products in bfloat16. That is faster on a GPU or a processor that
    has it, and far slower on others."""
