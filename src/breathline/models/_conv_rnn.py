"""Strided convolutions into recurrent layers: the shape of every breath sound network."""

from collections.abc import Callable, Sequence
from functools import reduce

import torch
from torch import Tensor, nn

from breathline.dsp.signal import Framing
from breathline.errors import InputError

Convolution = tuple[int, int, int]
"""Filters, kernel and stride."""


class StridedConv(nn.Conv1d):
    """`nn.Conv1d` on (batch, steps, channels), for a kernel that is a multiple of its stride.

    Each stride's worth of steps is one row of a single matrix product, so overlapping windows are
    never copied. That nearly triples the speed of the first layer, which is most of the network.
    """

    def forward(self, input: Tensor) -> Tensor:
        filters, channels, kernel = self.weight.shape
        stride = self.stride[0]
        parts, rows = kernel // stride, input.shape[1] // stride
        weight = self.weight.view(filters, channels, parts, stride).permute(3, 1, 2, 0)
        blocks = input[:, : rows * stride].reshape(-1, rows, stride * channels)
        products = (blocks @ weight.reshape(stride * channels, -1)).unflatten(2, (parts, filters))
        shifted = (p[:, k : k + rows - parts + 1] for k, p in enumerate(products.unbind(2)))
        assert self.bias is not None
        return sum(shifted, self.bias)


class ConvRnn(nn.Module):
    """(batch, steps, channels), zero beyond each breath's length, to (batch, classes) of logits."""

    def __init__(
        self,
        shape: tuple[int, int],
        classes: int,
        convolutions: Sequence[Convolution],
        cell: Callable[..., nn.RNNBase],
        units: Sequence[int],
        dropout: float,
    ) -> None:
        super().__init__()
        steps, width = shape
        self.framing = reduce(Framing.then, (Framing(k, stride) for _, k, stride in convolutions))
        if steps < self.framing.window:
            raise InputError(
                f"this network needs inputs of at least {self.framing.window} steps, but its "
                f"features give {steps}. Use features with a smaller `step`, raise `max_length_s`, "
                "or choose another `version`."
            )
        layers: list[nn.Module] = []
        for filters, kernel, stride in convolutions:
            layers += [nn.Dropout(dropout), StridedConv(width, filters, kernel, stride), nn.ReLU()]
            width = filters
        self.convolutions = nn.Sequential(*layers[1:])  # dropout goes between them
        self.recurrent = nn.ModuleList(
            cell(inputs, outputs, batch_first=True)
            for inputs, outputs in zip([width, *units], units, strict=False)
        )
        self.head = nn.Linear(units[-1], classes)

    def forward(self, x: Tensor, lengths: Tensor) -> Tensor:
        x = self.convolutions(x)
        for layer in self.recurrent:
            x, _ = layer(x)
        # The mask: read the state at the first frame that has seen the whole breath.
        last = (lengths.long() - self.framing.window + self.framing.hop - 1) // self.framing.hop
        rows = torch.arange(len(x), device=x.device)
        logits: Tensor = self.head(x[rows, last.clamp(0, x.shape[1] - 1)])
        return logits
