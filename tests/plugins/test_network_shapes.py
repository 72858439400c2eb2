"""A user's breathing network that breaks its contract."""

import sys

import numpy as np
import pytest
from helpers import configured

from breathline import InputError, Signal, plugins
from breathline.corpora.prepared import Recording
from breathline.features.cache import Item
from breathline.studies.breathing import task
from breathline.training.fold import Fold

SOURCE = """
from torch import nn
TASKS = ["breathing"]
class Net(nn.Linear):
    def forward(self, frames):
        return super().forward(frames){change}
def build(options, shape):
    network = Net(sum(shape.widths), shape.outputs)
    network.{attribute} = shape.causal(1)
    return network
"""


@pytest.mark.parametrize(
    ("attribute", "change", "message"),
    [
        ("geometri", "", r"mine\.py builds has no `geometry`"),
        ("geometry", "[..., 0]", r"mine\.py builds returned \(1, 600\), .* = \(1, 600, 1\)"),
        ("geometry", "[:, ::2]", r"returned \(1, 300, 1\), .* = \(1, 600, 1\)"),
        ("geometry", ", None", "returned tuple"),
    ],
)
def test_the_error_names_the_model_and_both_shapes(
    tmp_path, monkeypatch, attribute, change, message
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text(SOURCE.format(attribute=attribute, change=change))
    plugins.allow("mine.py")
    curve = Signal(np.sin(np.arange(400) / 50), 100)
    items = [Item(Recording("a", "a", curve, belt=curve), (curve,))]
    settings = configured().systems["lstm"] | {"model": "mine.py", "stretch_s": 4, "window_s": 2}
    with pytest.raises(InputError, match=message):
        task.train(Fold(settings, items, items, {"logmel40": {}}))
