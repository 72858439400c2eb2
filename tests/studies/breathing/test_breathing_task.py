from dataclasses import replace

import numpy as np
import pytest
from helpers import prepared, simulated_rows, trained

from breathline import Signal
from breathline.features.cache import Item
from breathline.studies.breathing import network
from breathline.studies.breathing import task as breathing
from breathline.training.fold import Fold

pytestmark = pytest.mark.xdist_group("breathing_task")

SMALL = {"epochs": 1, "batch_size": 2, "stretch_s": 6, "window_s": 2}
RAW = {"model": "raw_cnn", "filters": [2, 2, 2, 2]}
LSTM = {"model": "lstm", "hidden": 24, "stack": 4}


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("read")
    rows = simulated_rows(folder, speakers=14, duration_s=40)
    return [recording for recording, _ in prepared(folder, rows)]


@pytest.mark.parametrize(
    "system",
    [
        RAW | {"loss": "corr", "corr_window": 400, "outputs": "belt_gradient"},
        {"model": "spectral_cnn", "features": "spectrogram", "loss": "berhu", "anchor": "middle"},
        {"model": "spectral_cnn", "features": "logmel20", "output_rate_hz": 100},
        LSTM | {"context": "window", "anchor": "start", "loss": "corr_mae"},
        {"model": "conv_lstm", "features": ["logmel40", "logmel20"], "keep_pct": 50, "layers": 2},
        {"model": "cnn_lstm", "filters": [2, 2, 2, 2], "hidden": 4},
        {"model": "breathnet", "hidden": 4, "channels": 4},
    ],
    ids=lambda system: system["model"],
)
def test_every_network_trains_and_covers_a_recording_of_any_length(recordings, system):
    model, items = trained(SMALL | system, recordings[:1], recordings[1:2])
    whole = recordings[2]
    parts = [replace(whole, id="part", audio=whole.audio.crop(3, 3.5)), whole]
    predicted = breathing.predict(model, items(parts))
    rate = model.settings["output_rate_hz"]
    expected = np.r_[3 * rate : 3.5 * rate, 0 : 40 * rate] / rate
    np.testing.assert_allclose(predicted.time_s, expected)
    assert np.isfinite(predicted.prediction).all()
    assert predicted.prediction.std() > 0


def test_it_learns_from_true_belts_and_not_from_shuffled_ones(recordings):
    scores = {}
    for shuffled in (False, True):
        system = LSTM | {
            "epochs": 15,
            "batch_size": 4,
            "learning_rate": 0.01,
            "shuffle_targets": shuffled,
        }
        model, items = trained(system, recordings[:8], recordings[8:10])
        tested = items(recordings[10:])
        scores[shuffled] = breathing.validation_score(breathing.predict(model, tested), tested, {})
    assert scores[False] > 0.6
    assert abs(scores[True]) < 0.3


def test_speed_augmentation_stretches_the_belt_with_the_audio(recordings):
    options = breathing.Options(outputs="belt_events")
    fold = Fold({"features": [], "layer": None}, [], [])
    usual, fast = (
        network._source(Item(recordings[0], (), "x", s), fold, options) for s in (1, 1.25)
    )
    times = np.arange(2, 30, 0.3)
    np.testing.assert_allclose(
        network._targets(fast, times, options),
        network._targets(usual, 1.25 * times, options),
        atol=1e-5,
    )


def test_the_gradient_target_is_the_change_over_the_window():
    source = network._Example((), Signal((np.arange(500) / 25) ** 2, 25), None, 1)
    options = breathing.Options(outputs="belt_gradient", window_s=4)
    assert network._targets(source, np.array([10.0]), options).tolist() == [[100, 64]]
