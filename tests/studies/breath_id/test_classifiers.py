from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
import torch
from sklearn import metrics
from statsmodels.tsa.stattools import adfuller

from breathline import plugins
from breathline.corpora.prepared import Recording
from breathline.dsp.dtw import dtw_distances, pooled
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.features.cache import Item
from breathline.models import cnn_rnn
from breathline.models._conv_rnn import StridedConv
from breathline.studies.breath_id import task as breath_id
from breathline.studies.breath_id.network import kl_divergence
from breathline.studies.breath_id.scores import balanced_accuracy, decisions
from breathline.studies.breath_id.tables.breath_extraction import edge_errors_s
from breathline.studies.breath_id.tables.breath_id_classes import class_report
from breathline.studies.breath_id.unit_root import dickey_fuller
from breathline.training import settings as training
from breathline.training.fold import Fold
from breathline.training.saved import SavedModel


@pytest.mark.parametrize(("kernel", "stride"), [(96, 12), (48, 48), (2, 1)])
@pytest.mark.parametrize("steps", [96, 107, 108, 301])
def test_the_fast_convolution_equals_torchs(kernel, stride, steps):
    layer = StridedConv(3, 5, kernel, stride).double()
    x = torch.randn(2, steps, 3, dtype=torch.float64)
    expected = torch.conv1d(x.transpose(1, 2), layer.weight, layer.bias, stride).transpose(1, 2)
    torch.testing.assert_close(layer(x), expected)


@pytest.mark.parametrize(
    ("version", "least"), [(1, 1152), (2, 5436), (3, 5436), (4, 2316), (5, 2316), (6, 848)]
)
def test_each_version_learns_from_its_shortest_input_and_refuses_less(version, least):
    network = cnn_rnn.build(cnn_rnn.Options(version), (least, 4), 3)
    logits = network(torch.randn(2, least, 4), torch.tensor([least, 10]))
    assert logits.shape == (2, 3)
    logits.square().sum().backward()
    assert next(network.parameters()).grad.any()
    with pytest.raises(InputError, match=f"at least {least} steps.*give {least - 1}"):
        cnn_rnn.build(cnn_rnn.Options(version), (least - 1, 4), 3)


def test_more_padding_changes_nothing_and_the_last_step_counts():
    torch.manual_seed(0)
    network = cnn_rnn.build(cnn_rnn.Options(6), (3600, 2), 3).eval()
    x, length = torch.zeros(1, 3600, 2), torch.tensor([1500])
    x[:, :1500] = torch.randn(1500, 2)
    expected = network(x, length)
    torch.testing.assert_close(network(x[:, :2000], length), expected)
    x[:, 1499] = 100
    assert not torch.allclose(network(x, length), expected)


def test_kl_divergence_from_a_certain_truth_is_minus_the_log_probability():
    loss = kl_divergence(torch.tensor([[0.25, 0.75]]).log(), torch.tensor([0]))
    assert loss.item() == pytest.approx(np.log(4))


def test_warping_distances_worked_by_hand():
    templates = np.array([[0, 1, 1, 2], [0, 4, 9, 9], [3, 9, 9, 9]], float).T[..., None]
    found = dtw_distances(np.array([[0.0], [1], [2]]), templates, np.array([4, 2, 1]))
    np.testing.assert_allclose(found, [0, (0 + 1 + 2 * 2) / 5, (2 * 3 + 2 + 1) / 4])


def test_pooling_averages_parts_and_repeats_when_short():
    assert pooled(np.arange(6.0)[:, None], 2).ravel().tolist() == [1, 4]
    assert pooled(np.array([[1.0], [5]]), 4).ravel().tolist() == [1, 1, 5, 5]


def breaths(speakers, seed):
    """Each speaker is loud in a band of their own."""
    rng, items = np.random.default_rng(seed), []
    for number, speaker in enumerate(speakers):
        bands = rng.standard_normal((rng.integers(20, 70), 2, 3)).astype(np.float32)
        bands[:, :, ["007", "NA", "Zoë"].index(speaker)] += 2
        signal = Signal(bands, 100)
        items.append(Item(Recording(str(number), speaker, signal), (signal,)))
    return items


def trained(model, speakers, **changes):
    settings = asdict(breath_id.Options()) | asdict(training.Options(epochs=6, learning_rate=0.01))
    settings |= asdict(plugins.load("model", model).Options())
    settings |= {"model": model, "features": ["mel"], "seed": 0} | changes
    features = {"mel": {"extractor": "logmel"}}
    fold = Fold(settings, breaths(speakers * 8, 0), breaths(speakers * 2, 1), features)
    return SavedModel(**vars(breath_id.train(fold)), settings=settings, features=features)


@pytest.mark.parametrize("model", ["linear_svm", "dtw_knn", "mel_cnn_rnn"])
@pytest.mark.parametrize(
    ("speakers", "channels", "examples"),
    [(["NA", "007"], "split", 2), (["Zoë", "NA", "007"], "all", 1)],
)
def test_models_name_new_breaths_correctly(model, speakers, channels, examples):
    items = breaths(speakers * 3, 2)
    predictions = breath_id.predict(trained(model, speakers, channels=channels), items)
    np.testing.assert_allclose(predictions.filter(like="prediction").sum(axis=1), 1, atol=1e-5)
    decided = decisions(predictions, [item.recording for item in items], "speaker")
    assert decided.predicted.tolist() == np.repeat(speakers * 3, examples).tolist()


def test_majority_always_names_the_commonest_training_class():
    items = breaths(["007", "Zoë"], 2)
    predictions = breath_id.predict(trained("majority", ["007", "NA", "NA"], features=[]), items)
    decided = decisions(predictions, [item.recording for item in items], "speaker")
    assert decided.predicted.tolist() == ["NA", "NA"]


def test_whole_recordings_are_refused_with_the_recipe_that_cuts_them():
    talks = [Recording(name, name, Signal(np.zeros(600), 10)) for name in "ab"]
    with pytest.raises(InputError, match=r"lasts 60 s.*recipe: breaths"):
        breath_id.check(talks, asdict(breath_id.Options()) | {"features": []})


def test_class_figures_equal_scikit_learns():
    true, predicted = np.random.default_rng(0).choice(list("abc"), (2, 200), p=[0.6, 0.3, 0.1])
    decided = pd.DataFrame({"true": true, "predicted": predicted})
    report = class_report(decided)
    expected = metrics.precision_recall_fscore_support(true, predicted)
    np.testing.assert_allclose(report[["precision", "recall", "f1", "support"]].T, expected)
    assert report.mistaken_for.tolist() == ["b", "a", "a"]
    expected = metrics.balanced_accuracy_score(true, predicted)
    assert balanced_accuracy(decided) == pytest.approx(expected)


def test_a_candidate_matches_one_breath_at_most():
    true = np.array([[1, 1.4], [1.5, 2], [5, 5.5]])
    assert edge_errors_s(true, np.array([[1.1, 1.9], [3, 4], [5.5, 6]])) == pytest.approx([0.3])


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("smoothing", [1, 5, 1500])
def test_dickey_fuller_equals_statsmodels(smoothing):
    x = np.convolve(np.random.default_rng(0).standard_normal(1500), np.ones(smoothing))[:1500]
    statistic, _, lags, count, *_ = adfuller(x)
    assert dickey_fuller(1e-4 * x) == pytest.approx((statistic, lags, count))
