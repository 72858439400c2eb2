import pytest
import torch
import windowed

from breathline import InputError, plugins
from breathline.models._geometry import Shape


def build(name, shape, **options):
    torch.manual_seed(0)
    model = plugins.load("model", name)
    network = model.build(model.Options(**options), shape).double()
    for layer in network.modules():  # fresh batch norms do nothing, and would hide a mistake
        if isinstance(layer, torch.nn.modules.batchnorm._BatchNorm):
            layer.running_mean.normal_(0, 0.1)
            layer.running_var.uniform_(0.05, 0.3)
            layer.bias.data.uniform_(0, 0.5)
    return network.eval()


def assert_equals_window_by_window(shared, reference, shape, hop, steps=12):
    windowed.copy_weights(shared, reference.double().eval())
    x = torch.randn(1, shape.window + (steps - 1) * hop, *shape.widths, dtype=torch.double)
    expected = reference(x[0].unfold(0, shape.window, hop).transpose(1, 2))
    assert expected.std(0).min() > 1e-5
    torch.testing.assert_close(shared(x)[0, :steps], expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("window_s", [2, 3, 4])
def test_raw_cnn_equals_the_windowed_network(window_s):
    shape, filters = Shape((1,), 16000, 2, 16000 * window_s, 640), (4, 6, 8, 8)
    reference = windowed.raw_cnn(shape.window, filters, outputs=2)
    assert_equals_window_by_window(build("raw_cnn", shape, filters=filters), reference, shape, 600)


@pytest.mark.parametrize(("window", "bands", "hop"), [(400, 40, 4), (200, 20, 1), (800, 257, 4)])
def test_spectral_cnn_equals_the_windowed_network(window, bands, hop):
    shape = Shape((bands,), 100, 1, window, hop)
    reference = windowed.spectral_cnn(window, bands)
    assert_equals_window_by_window(build("spectral_cnn", shape), reference, shape, hop)


def test_lstm_with_window_context_equals_the_windowed_network():
    shape = Shape((5,), 100, 1, 20, 4)
    shared = build("lstm", shape, context="window", hidden=8)
    assert_equals_window_by_window(shared, windowed.lstm(5, 8), shape, 4, steps=300)


@pytest.mark.parametrize(
    ("name", "options", "looks_ahead"),
    [
        ("lstm", {}, False),
        ("conv_lstm", {"layers": 3}, False),
        ("breathnet", {"bidirectional": False}, False),
        ("breathnet", {}, True),
    ],
)
def test_only_our_network_hears_the_future(name, options, looks_ahead):
    network = build(name, Shape((6,), 100, 1, 400, 4), **options)
    x = torch.randn(1, 200, 6, dtype=torch.double)
    changed = torch.cat([x[:, :100], -x[:, 100:]], dim=1)
    assert torch.equal(network(x)[:, :20], network(changed)[:, :20]) != looks_ahead


def test_a_window_too_short_for_the_network_is_refused():
    with pytest.raises(InputError, match="window_s"):
        build("raw_cnn", Shape((1,), 16000, 1, 1000, 640))
