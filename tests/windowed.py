"""The papers' networks as printed: one window in, one value out. Tests and benchmarks compare with
these, so they share no code with the package."""

import torch
from torch import nn


def raw_cnn(window, filters=(128, 256, 512, 512), outputs=1):
    """(windows, samples, 1) to (windows, outputs)."""
    layers, width = [], 1
    for count, kernel, stride, pool in zip(
        filters, (30, 10, 4, 3), (10, 5, 2, 1), (2, 3, 1, 1), strict=True
    ):
        layers += [nn.Conv1d(width, count, kernel, stride, bias=False)]
        layers += [nn.MaxPool1d(pool)] * (pool > 1) + [nn.BatchNorm1d(count), nn.ReLU()]
        width = count
    body = nn.Sequential(_Apply(lambda x: x.transpose(1, 2)), *layers, nn.Flatten())
    size = body.eval()(torch.zeros(1, window, 1)).shape[1]
    head = [nn.Linear(size, 10, bias=False), nn.BatchNorm1d(10), nn.Tanh(), nn.Linear(10, outputs)]
    return nn.Sequential(body, *head).train()


def spectral_cnn(window, bands, outputs=1):
    """(windows, frames, bands) to (windows, outputs)."""
    layers = []
    for kernel in (3, 5):
        bands -= kernel - 1
        pool = (3, min(3, bands))
        layers += [nn.Conv2d(1, 1, kernel, bias=False), nn.BatchNorm2d(1), nn.ReLU()]
        layers += [nn.MaxPool2d(pool)]
        window, bands = (window - kernel + 1) // 3, bands // pool[1]
    return nn.Sequential(
        _Apply(lambda x: x[:, None]),
        *layers,
        _Apply(lambda x: x.transpose(2, 3).flatten(1)),
        *(nn.Linear(window * bands, 128), nn.ReLU(), nn.Linear(128, 64), nn.ReLU()),
        nn.Linear(64, outputs),
    )


def lstm(bands, hidden=128, outputs=1):
    """(windows, frames, bands) to (windows, outputs)."""
    recurrent = nn.LSTM(bands, hidden, 2, batch_first=True)
    return nn.Sequential(recurrent, _Apply(lambda out: out[0][:, -1]), nn.Linear(hidden, outputs))


def copy_weights(source, target):
    """Layer by layer, in order. A convolution's kernel becomes the dense layer's matrix."""
    for ours, theirs in zip(
        source.state_dict().values(), target.state_dict().values(), strict=True
    ):
        theirs.copy_(ours.reshape(theirs.shape))


class _Apply(nn.Module):
    def __init__(self, function):
        super().__init__()
        self.function = function

    def forward(self, x):
        return self.function(x)
