"""What can be learnt between an encoder's cached layers and any network that reads frames."""

from collections.abc import Iterable
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.func import functional_call

from breathline.dsp.signal import Array
from breathline.features.encoders import networks
from breathline.features.encoders.layout import Layout

_LOGIT_GAIN = 10.0  # lets a few hundred steps at the network's learning rate prefer a layer


class Adapted(nn.Module):
    """`network`, with the first `width` columns of its input passed through `adapter`."""

    def __init__(self, adapter: nn.Module, width: int, network: nn.Module) -> None:
        super().__init__()
        self.adapter, self.width, self.network = adapter, width, network
        self.geometry = network.geometry

    def forward(self, frames: Tensor) -> Tensor:
        adapted = self.adapter(frames[..., : self.width])
        return self.network(torch.cat([adapted, frames[..., self.width :]], dim=2))


class WeightedLayers(nn.Module):
    """A sum of layers that lie side by side, with positive weights that add up to 1."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self.logits = nn.Parameter(torch.zeros(count))

    @property
    def weights(self) -> Tensor:
        return (_LOGIT_GAIN * self.logits).softmax(0)

    def forward(self, frames: Tensor) -> Tensor:
        layers = frames.chunk(len(self.logits), dim=2)
        return sum((w * x for w, x in zip(self.weights, layers, strict=True)), frames.new_zeros(()))


class TunedLayers(nn.Module):
    """The `count` transformer layers above layer `below`, with standardised outputs.

    What is trained is their change, times `rate`. So they move `rate` times as fast as the rest of
    the network under Adam, and weight decay draws them to the pre-trained weights, not to zero.
    """

    mean: Tensor
    scale: Tensor

    def __init__(
        self, layout: Layout, below: int, count: int, rate: float, weights: Path | None = None
    ) -> None:
        """Without `weights`, a saved model's must be loaded afterwards."""
        super().__init__()
        depth = below + count
        if weights:
            network = networks.load(layout, weights, depth)
        else:
            network = networks.outline(layout, depth).to_empty(device="cpu").requires_grad_(False)
        stack = network.encoder.transformer.layers
        self.layers, self.rate, self.is_wavlm = stack[below:], rate, layout.family == "wavlm"
        if self.is_wavlm:  # the lowest layer holds the relative positions for all
            self.layers[0].attention.rel_attn_embed = stack[0].attention.rel_attn_embed
        self.changes = nn.ModuleList(
            nn.ParameterList(map(torch.zeros_like, layer.parameters())) for layer in self.layers
        )
        self.register_buffer("mean", torch.zeros(layout.width))
        self.register_buffer("scale", torch.ones(layout.width))

    def forward(self, frames: Tensor) -> Tensor:
        """Frames of zeros lie beyond the recording. They are not attended to, and stay zeros."""
        is_real = frames.any(dim=2)
        is_hidden = ~is_real & is_real.any(dim=1, keepdim=True)
        mask = torch.zeros_like(frames[..., 0]).masked_fill(is_hidden, -1e4)
        length = frames.shape[1]
        masks = (
            {"key_padding_mask": mask}
            if self.is_wavlm
            else {"attention_mask": mask[:, None, None].expand(-1, 1, length, length)}
        )
        x, position_bias = frames, None
        for layer, changes in zip(self.layers, self.changes, strict=True):
            pairs = zip(layer.named_parameters(), changes.parameters(), strict=True)
            tuned = {name: value + self.rate * change for (name, value), change in pairs}
            arguments = masks | {"position_bias": position_bias}
            x, position_bias = functional_call(layer, tuned, (x,), arguments)
        return (x - self.mean) / self.scale * is_real[..., None]

    @torch.no_grad()
    def standardise(self, stretches: Iterable[Array]) -> None:
        """Take each dimension's mean and spread from some (frames, width) of training data."""
        was_training = self.training
        self.eval()
        inputs = (torch.from_numpy(stretch).to(self.mean.device) for stretch in stretches)
        outputs = torch.cat([self(x[None])[0, x.any(dim=1)] for x in inputs])
        self.scale, self.mean = outputs.std(0, correction=0).clamp_min(1e-6), outputs.mean(0)
        self.train(was_training)
