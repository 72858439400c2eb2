from pathlib import Path

import numpy as np
import pytest
from torch import nn

from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Signal
from breathline.features.cache import Item
from breathline.models import cnn_rnn
from breathline.options import pick
from breathline.planning.config import resolve
from breathline.planning.layers import merged
from breathline.studies.breath_id import task
from breathline.training.saved import load_model


def layers(**keys):
    system = {"model": "cnn_rnn", "version": 3, **keys}
    config = resolve(
        merged([{"features": {"hht": {"extractor": "hht"}}, "systems": {"s": system}}])
    )
    modules = list(
        cnn_rnn.build(pick(cnn_rnn.Options, config.systems["s"]), (7200, 4), 3).modules()
    )
    return (
        [(m.out_channels, *m.kernel_size, *m.stride) for m in modules if isinstance(m, nn.Conv1d)],
        [m.hidden_size for m in modules if isinstance(m, nn.GRU)],
    )


def test_version_3_is_version_2_with_grus():
    assert layers() == ([(8, 48, 12), (16, 36, 6), (32, 24, 2), (64, 24, 2)], [64, 32])


def test_the_old_network_can_still_be_trained():
    assert layers(old_version_3=True) == ([(16, 96, 12), (32, 48, 6), (64, 24, 2)], [64, 64, 32])


def test_a_model_saved_with_three_convolutions_predicts_as_it_did():
    """Release 61faf69 trained it to tell low tones from high ones, and gave these probabilities."""
    items = []
    for hz in (110, 980):
        tone = Signal(np.sin(2 * np.pi * hz * np.arange(3000) / 6000).astype(np.float32), 6000)
        items.append(Item(Recording(str(hz), "someone", tone), (tone,)))
    predictions = task.predict(load_model(Path(__file__).with_name("released_version_3")), items)
    assert list(predictions["prediction:high"]) == pytest.approx([0.427723, 0.541453], abs=1e-5)
