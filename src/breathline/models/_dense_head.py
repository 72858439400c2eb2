"""The dense layers and training settings that the CDNN and the i-vector system share."""

from torch import nn

DEFAULTS = {
    "features": "logmel80",
    "augment": ("vowel_reverb", "vowel_noise", "vowel_reverb_noise"),
    "epochs": 30,
    "batch_size": 160,
    "clip_norm": 0,
}


def with_dense_head(front: list[nn.Module], width: int, hidden: int) -> nn.Sequential:
    """`front`, which gives (batch, width), then two hidden layers and one output: (batch,)."""
    network = nn.Sequential(
        *front,
        *(nn.Linear(width, hidden), nn.ReLU(), nn.Linear(hidden, hidden), nn.ReLU()),
        *(nn.Linear(hidden, 1), nn.Flatten(0)),
    )
    for name, parameter in network.named_parameters():
        (nn.init.zeros_ if name.endswith("bias") else nn.init.xavier_uniform_)(parameter)
    return network
