"""A saved model must go on predicting what it did.

frozen_outputs.json holds what the networks of the first release gave for the weights and inputs
that are drawn here. An entry never changes; a new network adds one.
"""

import json
import zlib
from pathlib import Path

import numpy as np
import pytest
import torch

from breathline import plugins
from breathline.models._geometry import Shape

FRAMES = (Shape((20,), 100, 2, 200, 4),), (240, 20)
SAMPLES = (Shape((1,), 16000, 2, 32000, 640),), (36000, 1)
SNIPPET = (40, 32), (40, 32)
BREATH = ((16000, 3), 4), (16000, 3)

# For each case: the options, the other arguments of `build`, and the shape of one input.
CASES = {
    "attention_rnn": ({"encoder": (6, 5, 4), "decoder": 4, "dense": 8, "stack": 2}, *SNIPPET),
    "breathnet": ({"channels": 8, "hidden": 6}, *FRAMES),
    "breathnet/causal": ({"channels": 8, "hidden": 6, "bidirectional": False}, *FRAMES),
    "cdnn": ({"hidden": 8}, ((40, 32), 5), (40, 32)),
    "cnn_lstm": ({"filters": (4, 4, 4, 4), "hidden": 6}, *SAMPLES),
    # Version 3 has gained the convolution that it lacked.
    **{f"cnn_rnn/{version}": ({"version": version}, *BREATH) for version in (1, 2, 4, 5, 6)},
    "conv_lstm": ({"hidden": 6, "dense": 8}, *FRAMES),
    "conv_lstm/fused": (
        {"hidden": 6, "dense": 8, "layers": 3},
        (Shape((12, 8), 50, 1, 100, 2),),
        (120, 20),
    ),
    "coughnet": ({"filters": 4, "channels": 8}, (100, 64), (100, 64)),
    "ivector": ({"hidden": 8}, ((10,), None), (10,)),
    "lenet": ({"dense": (12, 8)}, *SNIPPET),
    "lstm": ({"hidden": 6, "stack": 4}, *FRAMES),
    "lstm/window": ({"hidden": 6, "context": "window"}, *FRAMES),
    "mel_cnn_rnn": ({}, ((60, 24), 4), (60, 24)),
    "raw_cnn": ({"filters": (4, 6, 8, 8)}, *SAMPLES),
    "spectral_cnn": ({"dense": (12, 8), "channels": 3}, *FRAMES),
}


def drawn(name, shape):
    """numpy promises that this generator's stream never changes."""
    return torch.from_numpy(np.random.RandomState(zlib.crc32(name.encode())).uniform(-1, 1, shape))


def outputs(case):
    """Up to 16 values, spread over the output for two inputs."""
    options, arguments, shape = CASES[case]
    model = plugins.load("model", case.partition("/")[0])
    network = model.build(model.Options(**options), *arguments).double().eval()
    for name, tensor in network.state_dict().items():
        if tensor.is_floating_point():
            values = drawn(name, tuple(tensor.shape))
            if tensor.ndim > 1:
                tensor.copy_(values * (6 / tensor[0].numel()) ** 0.5)
            else:
                tensor.copy_(0.2 * values + name.endswith(("running_var", "weight")))
    inputs = [drawn("input", (2, *shape))]
    if "breath_id" in model.TASKS:
        inputs.append(torch.tensor([shape[0], shape[0] // 2]))  # the steps before the padding
    with torch.no_grad():
        found = network(*inputs).flatten().numpy()
    return found[np.linspace(0, len(found) - 1, min(len(found), 16)).astype(int)]


@pytest.mark.parametrize("case", CASES)
def test_a_network_gives_the_outputs_that_it_did(case):
    expected = json.loads(Path(__file__).with_name("frozen_outputs.json").read_bytes())[case]
    assert np.ptp(expected) > 1e-4  # or the input would not matter
    np.testing.assert_allclose(outputs(case), expected, rtol=0, atol=1e-6)


def test_every_network_has_a_case():
    names = plugins.names("model")
    networks = {name for name in names if "build" in plugins.about("model", name).defines}
    assert networks == {case.partition("/")[0] for case in CASES}
