"""A trained network as predicting sees it, whether torch runs it or ONNX Runtime."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from breathline.dsp.signal import Array


@dataclass(frozen=True)
class Runner:
    infer: Callable[[Array], Array]
    """From a batch of inputs to its outputs."""
    layout: dict[str, Any]
    """What the model's code says of where its outputs lie in time, fit for JSON."""
    network: Any = None
    """The torch module, if there is one."""
