"""Matrix products, which are most of an encoder's work, in the arithmetic that is fastest here.

On x86 they go straight to oneDNN, with weights packed once, as torch's compiler would send them.
"""

from typing import Any

import torch
from torch import Tensor, nn

from breathline import torch_internals
from breathline.errors import InputError
from breathline.features.encoders.layout import Layout

_NARROW = 256  # an encoder narrower than this gains no time from fewer bits
_SMOOTHING = 0.4  # how much of the inputs' unevenness is moved into the weights


def resolved(precision: str, device: torch.device, layout: Layout) -> str:
    """`auto` is the more exact of the two short types, of those that the processor is fast at."""
    if precision == "int8" and not torch_internals.has_onednn(device):
        raise InputError(
            "`precision: int8` needs oneDNN on an x86 processor with AVX2. Set it to `auto`."
        )
    if precision != "auto":
        return precision
    if layout.width < _NARROW or not torch_internals.has_onednn(device):
        return "float32"
    if torch_internals.has_instructions("BF16"):
        return "bfloat16"
    # Where the norms come first, a few values grow huge from layer to layer, and swamp 8 bits.
    return "float32" if layout.sizes["encoder_layer_norm_first"] else "int8"


class Product(nn.Module):
    """`x @ weight.T + bias`, then GELU if `activated`, for input of any floating type."""

    def __init__(
        self, weight: Tensor, bias: Tensor | None, activated: bool, dtype: torch.dtype
    ) -> None:
        super().__init__()
        self.activated, self.dtype = activated, dtype
        self.weight = weight.detach().to(dtype).contiguous()
        self.bias = None if bias is None else bias.to(dtype)
        if torch_internals.has_onednn(weight.device) and (
            dtype == torch.float32 or torch_internals.has_instructions("BF16")
        ):
            self.weight = torch_internals.pack(self.weight)

    def forward(self, x: Tensor) -> Tensor:
        x = x.to(self.dtype).contiguous()
        if self.weight.is_mkldnn:
            return torch_internals.packed_product(x, self.weight, self.bias, self.activated)
        y = nn.functional.linear(x, self.weight, self.bias)
        return nn.functional.gelu(y) if self.activated else y


class Int8Product(nn.Module):
    """The same in 8 bits, with a scale for each row of the weights and of the input.

    Until `quantise` it is exact, and notes how large each input channel is. A few are far larger
    than the rest, and are then scaled down, and their weights up (SmoothQuant, Xiao et al., 2023).
    """

    def __init__(self, weight: Tensor, bias: Tensor | None, activated: bool) -> None:
        super().__init__()
        self.weight, self.bias, self.activated = weight, bias, activated
        self._squares = torch.zeros(weight.shape[1])
        self._packed: Tensor | None = None
        # Without VNNI, two products are added in 16 bits, which inputs of 8 bits would overflow.
        self._top = 255 if torch_internals.has_instructions("VNNI") else 127

    def quantise(self) -> None:
        inputs, weights = (_floored(s.sqrt()) for s in (self._squares, self.weight.square().sum(0)))
        self._smoothing = weights ** (1 - _SMOOTHING) / inputs**_SMOOTHING
        weight = self.weight / self._smoothing
        self._scales = weight.abs().amax(1).clamp_min(1e-30) / 127
        levels = weight.div_(self._scales[:, None]).round_()
        self._packed = torch_internals.pack_int8(levels.to(torch.int8))
        self._sums = levels.sum(1) * self._scales
        del self.weight

    def forward(self, x: Tensor) -> Tensor:
        if self._packed is None:
            self._squares = self._squares + x.flatten(0, -2).square().sum(0)
            y = nn.functional.linear(x, self.weight, self.bias)
        else:
            y = self._in_8_bits(x * self._smoothing, self._packed)
        return nn.functional.gelu(y) if self.activated else y

    def _in_8_bits(self, x: Tensor, packed: Tensor) -> Tensor:
        low = x.amin(-1, keepdim=True)
        step = (x.amax(-1, keepdim=True) - low).clamp_min_(1e-30) / self._top
        # Adding a half makes the cast round. By way of 16 bits it is several times faster.
        levels = x.sub_(low - step / 2).mul_(1 / step).to(torch.int16).to(torch.uint8)
        y = torch_internals.int8_product(levels.contiguous(), packed, self._scales)
        y = y.mul_(step).addcmul_(low, self._sums)
        return y if self.bias is None else y.add_(self.bias)


def _floored(sizes: Tensor) -> Tensor:
    return sizes + 0.3 * sizes.median() + 1e-12


def product(
    weight: Tensor, bias: Tensor | None, precision: str, activated: bool = False
) -> nn.Module:
    if precision == "int8":
        return Int8Product(weight, bias, activated)
    return Product(weight, bias, activated, getattr(torch, precision))


def replace_products(layers: Any, precision: str) -> None:
    """The large ones of transformer layers. Sums between layers and their norms stay float32."""
    for parent in list(layers.modules()):
        for name, child in parent.named_children():
            if isinstance(child, nn.Linear) and name.endswith(("_proj", "_dense")):
                setattr(parent, name, product(child.weight, child.bias, precision))
