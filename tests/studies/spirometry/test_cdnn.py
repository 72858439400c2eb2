import numpy as np
import pytest
import torch
from torch import nn

from breathline.errors import InputError
from breathline.models import cdnn
from breathline.studies.spirometry.figures.filter_spectra import peak_counts


@pytest.mark.parametrize(
    ("filter_size", "frames"), [(5, 16), (10, 31), (15, 46), (20, 61), (25, 76), (30, 91)]
)
def test_the_receptive_field_is_the_papers(filter_size, frames):
    """Raise one input frame at a time, and count those that reach the second pooled step."""
    network = cdnn.build(cdnn.Options(), (101, 80), filter_size)
    last_pool = max(i for i, layer in enumerate(network) if isinstance(layer, nn.MaxPool1d))
    front = network[: last_pool + 1].requires_grad_(False)
    for parameter in front.parameters():
        parameter.abs_()  # so that no ReLU hides a frame
    reached = front(torch.eye(101)[:, :, None].expand(-1, -1, 80))[:, 0, 1] > 0
    assert reached.nonzero().ravel().tolist() == list(range(4, 4 + frames))
    assert cdnn.framing(filter_size, pool=2).window == frames
    assert network(torch.zeros(3, 101, 80)).shape == (3,)


def test_the_layers_have_the_papers_sizes():
    network = cdnn.build(cdnn.Options(), (101, 80), 15)
    # 101 frames become 87, 43, 29 and 14.
    expected = [(10, 80, 15), (10, 10, 15), (128, 140), (128, 128), (1, 128)]
    weights = [p.detach() for p in network.parameters() if p.dim() > 1]
    assert [tuple(w.shape) for w in weights] == expected
    glorot = np.sqrt(6 / (80 * 15 + 10 * 15))
    assert weights[0].abs().max() == pytest.approx(glorot, rel=0.01)


def test_a_filter_too_long_for_the_chunk_is_refused():
    with pytest.raises(InputError, match=r"needs 121 frames, but a chunk has 101"):
        cdnn.filter_sizes(cdnn.Options(filter_size=(5, 40)), (101, 80))


@pytest.mark.parametrize("hertz", [0, 20])
def test_the_filters_spectrum_peaks_where_they_pass(hertz):
    filters = np.tile(np.hanning(30) * np.cos(2 * np.pi * hertz * np.arange(30) / 100), (10, 80, 1))
    passed = np.flatnonzero(peak_counts(filters)) * 100 / 1024
    assert len(passed) > 10
    assert np.abs(passed - hertz).max() < 3
