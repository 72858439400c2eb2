"""One pass over a stretch against window by window, at the paper's sizes, on one thread.

Both sides give one output every 40 ms from 4 s windows. Times are processor time for each output.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import torch

from breathline import plugins
from breathline.models._geometry import Shape

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import windowed

OUTPUTS = 400  # a 16 s stretch, the default
SPECTRAL = Shape((40,), rate=100, outputs=1, window=400, hop=4)
RAW = Shape((1,), rate=16000, outputs=1, window=64000, hop=640)


def seconds(network: torch.nn.Module, inputs: torch.Tensor, training: bool) -> float:
    network.train(training)
    times = []
    for _ in range(4):
        start = time.process_time()
        with torch.set_grad_enabled(training):
            outputs = network(inputs)
        if training:
            network.zero_grad()
            outputs.square().mean().backward()
        times.append(time.process_time() - start)
    return min(times)


def compare(
    name: str, shape: Shape, build: Callable[[], torch.nn.Module], batches: list[int]
) -> None:
    model = plugins.load("model", name)
    shared = model.build(model.Options(), shape)
    framing, lead_in = shared.geometry.framing, shared.geometry.before
    stretches = 1 if shape is RAW else 4
    length = framing.window + (lead_in + OUTPUTS - 1) * framing.hop
    for training in (True, False):
        inputs = torch.randn(stretches, length, *shape.widths)
        ours = seconds(shared, inputs, training) / (stretches * OUTPUTS)
        # The windowed network gets whichever batch size suits it best.
        theirs = min(
            seconds(build(), torch.randn(size, shape.window, *shape.widths), training) / size
            for size in batches
        )
        step = "training" if training else "inference"
        print(f"{name:13} {step:10} {1e3 * theirs:8.3f} {1e3 * ours:8.4f} {theirs / ours:6.0f}")


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    print(f"{'network':13} {'step':10} {'window':>8} {'shared':>8} {'ratio':>6}   (ms per output)")
    compare("raw_cnn", RAW, lambda: windowed.raw_cnn(RAW.window), [2, 8])
    compare("lstm", SPECTRAL, lambda: windowed.lstm(40), [16, 64])
    compare("spectral_cnn", SPECTRAL, lambda: windowed.spectral_cnn(400, 40), [16, 64, 256])
