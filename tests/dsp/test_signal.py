import numpy as np
import pytest
import torch

from breathline import Signal
from breathline.dsp.signal import Framing, clock, padded, runs


def test_crop_keeps_times():
    part = Signal(np.arange(100), 25, 1.0).crop(1.4, 2.0)
    assert part.start_s == pytest.approx(1.4)
    assert part.samples.tolist() == list(range(10, 25))


def test_interpolation_is_nan_outside_and_beside_a_gap_only():
    signal = Signal([0.0, 1.0, np.nan, 3.0], 10, 0.1)
    np.testing.assert_allclose(
        signal.at([0.0, 0.15, 0.2, 0.25, 0.4, 0.5]), [np.nan, 0.5, 1, np.nan, 3, np.nan]
    )
    assert signal.at([0.0, 9.0], hold=True).tolist() == [0, 3]


def test_clock_is_the_multiples_of_the_step():
    np.testing.assert_allclose(clock(0.03, 0.2, 25), [0.04, 0.08, 0.12, 0.16])
    assert len(clock(0, 240, 25)) == 6000


@pytest.mark.parametrize("samples", range(15995, 16006))
def test_framing_counts_as_stacked_convolutions_do(samples):
    x, framing = torch.zeros(1, 1, samples), Framing(1, 1)
    for kernel, stride in [(10, 5), (3, 2), (3, 2), (2, 2)]:
        x = torch.nn.functional.conv1d(x, torch.ones(1, 1, kernel), stride=stride)
        framing = framing.then(Framing(kernel, stride))
    assert framing.count(samples) == x.shape[2]


def test_padded_and_runs():
    assert padded(np.array([1, 2, 3]), -1, 5).tolist() == [0, 1, 2, 3, 0, 0]
    assert runs(np.array([1, 1, 0, 1], dtype=bool)).tolist() == [[0, 2], [3, 4]]


def test_a_rate_must_be_positive():
    with pytest.raises(ValueError, match="rate"):
        Signal(np.zeros(3), 0)
