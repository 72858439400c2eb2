"""Learning from labelled breaths, where nobody wore a belt."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import configured, prepared, simulated_rows, trained

from breathline import InputError, Signal
from breathline.corpora.prepared import Recording
from breathline.dsp.augment import add_noise
from breathline.dsp.breaths import breath_events
from breathline.dsp.gate import gated
from breathline.studies.breathing import references, task
from breathline.training.fold import Fold

pytestmark = pytest.mark.xdist_group("labels_alone")

NET = {"model": "breathnet", "hidden": 8, "channels": 16, "layers": 1, "stretch_s": 8}
NET |= {"window_s": 1, "batch_size": 2, "epochs": 6, "learning_rate": 0.01}


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("read")
    return [r for r, _ in prepared(folder, simulated_rows(folder, speakers=7, duration_s=40))]


def labelled(*events):
    table = pd.DataFrame(events, columns=["start_s", "end_s", "label"])
    return Recording("a", "a", Signal(np.zeros(16000 * 12), 16000, 2.0), events=table)


def test_targets_follow_spans_points_and_doubts():
    recording = labelled((3, 3.5, "breath"), (7, 7, "breath"), (9, 10, "Unsure"), (11, 12, "cough"))
    found = references.inhaling(recording).at(np.array([2.5, 3.2, 6.8, 7.2, 9.5, 11.5]))
    np.testing.assert_equal(found, [0, 1, 1, 0, np.nan, 0])


def test_the_modelled_belt_peaks_where_the_labels_end():
    recording = labelled((4, 4.5, "breath"), (8, 8.4, "breath"), (11, 11.5, "breath"))
    peaks_s = breath_events(references.modelled_belt(recording)).end_s
    np.testing.assert_allclose(peaks_s, [4.5, 8.4, 11.5], atol=0.2)


@pytest.mark.parametrize("outputs", ["belt", "belt_events"])
def test_a_network_learns_from_labels_alone(recordings, outputs):
    unbelted = [replace(recording, belt=None) for recording in recordings]
    model, items = trained(NET | {"outputs": outputs}, unbelted[:4], unbelted[4:5])
    predicted = task.predict(model, items(unbelted[5:]))
    assert task.validation_score(predicted, items(unbelted[5:]), model.settings) > 0.7  # F1
    assert task.validation_score(predicted, items(recordings[5:]), model.settings) > 0.5  # r


def test_labels_teach_beside_belts(recordings):
    quick, extra = NET | {"epochs": 1}, replace(recordings[1], belt=None)
    without = trained(quick, recordings[:1], recordings[2:3])[0]
    beside = trained(quick, [recordings[0], extra], recordings[2:3])[0]
    assert np.isfinite(beside.history[0]["train_loss"])
    assert not np.allclose(beside.arrays["head.weight"], without.arrays["head.weight"])


def test_inhalations_have_their_own_weight_where_pauses_are_empty(recordings):
    def bias(change, **weights):
        changed = [replace(r, audio=change(r.audio)) for r in recordings[:2]]
        model = trained(NET | {"epochs": 1} | weights, changed[:1], changed[1:])[0]
        return model.arrays["head.bias"][1]

    def noisy(audio):
        return add_noise(audio, 20, np.random.default_rng(0))

    def emptied(audio):
        return gated(audio, 22, 80)

    assert bias(noisy, suppressed_weight=30) == bias(noisy)
    assert bias(emptied, suppressed_weight=30) == bias(emptied, inhalation_weight=30)
    assert bias(emptied, suppressed_weight=30) > bias(emptied)


def test_audio_without_either_is_refused(recordings):
    bare = [replace(recording, belt=None, events=None) for recording in recordings]
    with pytest.raises(InputError, match="belts or labelled breaths"):
        task.check(bare, configured().systems["breathnet"])


def test_weights_of_another_size_are_refused(recordings):
    model, items = trained(NET | {"epochs": 1}, recordings[:1], recordings[1:2])
    parts = items(recordings[:1]), items(recordings[1:2])
    with pytest.raises(InputError, match=r"do not fit this network \(head.weight"):
        task.train(Fold(model.settings | {"hidden": 9}, *parts, model.features, start=model))
