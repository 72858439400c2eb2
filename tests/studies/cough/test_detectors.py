from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
import torch
from scipy.fft import idct

from breathline import InputError
from breathline.dsp.bursts import find_bursts, reference_db
from breathline.dsp.codecs import through_mp3
from breathline.dsp.signal import Signal
from breathline.features.cache import Item
from breathline.features.extract import extract_whole
from breathline.inference.combining import combine
from breathline.io.audio import read_audio
from breathline.io.events import read_events
from breathline.models import attention_rnn, coughnet, xgboost
from breathline.planning.config import resolve
from breathline.scoring.events import match_spans
from breathline.studies.breathing.simulators import conversational
from breathline.studies.cough import prediction
from breathline.studies.cough import task as cough
from breathline.studies.cough.detection import detect
from breathline.studies.cough.examples import recorded
from breathline.studies.cough.scores import timed_coughs
from breathline.training import loop
from breathline.training.fold import Fold
from breathline.training.saved import SavedModel, load_model, save_model

FEATURES = {"logmel64": {"extractor": "logmel", "bands": 64, "normalise": False}}
SMALL = {
    "xgboost": {},
    "lenet": {"snippets": 600, "epochs": 3},
    "attention_rnn": {
        "snippets": 600,
        "epochs": 5,
        "encoder": [16, 16, 16],
        "stack": 5,
        "learning_rate": 0.005,
    },
    "coughnet": {"scenes": 0, "epochs": 10, "batch_size": 4, "filters": 4, "channels": 16},
}


def item(recording):
    return Item(recording, (extract_whole(recording.audio, FEATURES["logmel64"]),))


def trained(train, validation, **system):
    empty = {"corpora": {}, "augmentations": {}, "tables": {}}
    settings = resolve({**empty, "features": FEATURES, "systems": {"s": system}}).systems["s"]
    fitted = cough.train(Fold(settings, train, validation, FEATURES))
    return SavedModel(**vars(fitted), settings=settings, features=FEATURES)


@pytest.fixture(scope="module")
def talks(tmp_path_factory, recording):
    folder = tmp_path_factory.mktemp("talks")
    options = conversational.Options(speakers=12, duration_s=30, bouts_per_min=10)
    return [
        item(
            recording(
                row["speaker"],
                read_audio(folder / row["audio"]),
                read_events(folder / row["events"]),
            )
        )
        for row in conversational.write(options, folder)
    ]


@pytest.fixture(scope="module")
def trees(talks):
    return trained(talks[:7], talks[7:9], model="xgboost")


@pytest.mark.parametrize("name", SMALL)
def test_each_detector_finds_the_coughs_of_unseen_speakers(talks, tmp_path, name):
    save_model(replace(trained(talks[:7], talks[7:9], model=name, **SMALL[name]), folder=tmp_path))
    model, counts = load_model(tmp_path), np.zeros(3)
    for talk in talks[9:]:
        true_s, found = timed_coughs(talk.recording), detect(model, talk.features[0])
        counts += len(match_spans(true_s, found.to_numpy()[:, :2])), len(true_s), len(found)
    assert 2 * counts[0] / counts[1:].sum() > 0.75  # flagging every burst gives about 0.25


def test_detect_gives_what_the_workflow_scores(talks, trees):
    predicted, found = cough.predict(trees, talks[-1:]), detect(trees, talks[-1].features[0])
    flagged = predicted[predicted.prediction >= predicted.prediction_threshold]
    assert list(found) == ["start_s", "end_s", "score", "bout"]
    np.testing.assert_array_equal(found.start_s, flagged.start_s)
    assert found.bout.is_monotonic_increasing
    assert 1 < found.bout.max() < len(found)


@pytest.mark.parametrize("count", [1, 16000])
def test_silence_has_no_coughs_but_is_still_predicted(trees, recording, count):
    silence = item(recording("s", Signal(np.zeros(count, np.float32), 16000)))
    assert detect(trees, silence.features[0]).shape == (0, 4)
    assert cough.predict(trees, [silence]).prediction.tolist() == [0]


def test_members_that_cut_bursts_at_other_times_are_fused_on_the_first_ones():
    def member(threshold, *rows):
        columns = ["recording", "start_s", "end_s", "prediction"]
        return pd.DataFrame(rows, columns=columns).assign(prediction_threshold=threshold)

    lead = member(0.4, ("b", 5, 5.3, 0.8), ("b", 9, 9.3, 0.6), ("a", 1.0, 1.3, 0.2))
    other = member(0.6, ("b", 1.0, 1.3, 0.9), ("b", 5.02, 5.28, 0.6), ("a", 0.98, 1.2, 0.4))
    settings = {"task": "cough", "fuse": ["lead", "other"]}
    expected = lead.assign(prediction=[0.7, 0.3, 0.3], prediction_threshold=0.5)
    pd.testing.assert_frame_equal(combine([lead, other], {}, settings), expected)
    pd.testing.assert_frame_equal(combine([lead, lead], {}, settings), lead)


@pytest.mark.parametrize(("is_training", "share"), [(True, 0.2), (False, 0)])
def test_dropout_hides_a_run_of_bands_in_training_alone(is_training, share):
    torch.manual_seed(0)
    network = coughnet.build(coughnet.Options(filters=2, channels=4, dropout=0.2), 8, 64)
    seen = []
    network.planes.register_forward_pre_hook(lambda _, inputs: seen.append(inputs[0][:, 0]))
    network.train(is_training)(torch.ones(500, 8, 64))
    is_hidden = seen[0].numpy() == 0
    assert is_hidden.mean() == pytest.approx(share, rel=0.15)
    assert (is_hidden == is_hidden[:, :1]).all()
    assert np.diff(is_hidden).sum(axis=2).max() <= 2


def test_detect_refuses_a_model_of_another_task(talks, trees):
    with pytest.raises(InputError, match="no single cough detector"):
        detect(replace(trees, settings={"task": "breathing"}), talks[0].features[0])


def test_training_names_what_is_missing(talks):
    plain = [replace(t, recording=replace(t.recording, events=None)) for t in talks[:2]]
    with pytest.raises(InputError, match="Training needs coughs"):
        cough.check([t.recording for t in plain], {"features": ["f"], "scenes": 0})
    with pytest.raises(InputError, match="validation speakers of this fold have no cough"):
        trained(talks[2:], plain, model="loudness")


def test_targets_follow_an_augmented_copy_and_leave_out_what_is_unknown(hisses, recording):
    timed = recording("t", 4, [(2.0, 2.6, "cough")])
    faster = item(recording("t", hisses([(0.3, 0.6, -10), (1.0, 1.3, -10)], 2))).features
    clip = item(recording("c", hisses([(0.3, 0.6, -40), (1.0, 1.3, -10)], 2), label="cough"))
    copy, untimed = recorded([Item(timed, faster, "fast", speed=2.0), clip])
    np.testing.assert_array_equal(copy.burst_target, [0, 1])
    np.testing.assert_array_equal(
        copy.frame_target[[45, 97, 110, 135, 180]], [0, np.nan, 1, np.nan, 0]
    )
    np.testing.assert_array_equal(untimed.burst_target, [np.nan, 1])


def test_the_trees_see_the_papers_features():
    """A minute with a burst every two seconds, whose cepstrum is set by hand."""
    cepstrum = np.append([0, 5, -3], np.zeros(37))
    bands = np.full((12000, 40), -60.0) + idct(cepstrum, norm="ortho")
    for first in range(100, 12000, 200):
        bands[first : first + 5] += 50
        bands[first + 2] += 1
    bands = Signal(bands, 100)
    described = xgboost.describe(bands, find_bursts(bands))
    assert described.shape == (60, 15)
    np.testing.assert_allclose(described[30, :12], cepstrum[1:13], atol=1e-9)
    assert (described[30, 12:14] < -30).all()
    assert described[30, 14] == pytest.approx(30)


def test_the_rnn_has_the_papers_layers():
    network = attention_rnn.build(attention_rnn.Options(), 100, 64)
    layers = [(gru.hidden_size, gru.bidirectional) for gru in network.encoder]
    assert layers == [(128, True), (64, True), (32, False)]
    assert (network.decoder.hidden_size, network.head[0].out_features) == (64, 256)


@pytest.mark.parametrize("frames", [5999, 6000, 6001, 12345])
def test_blocks_equal_one_pass_whatever_the_gain(frames):
    torch.manual_seed(0)
    network = coughnet.build(coughnet.Options(filters=4, channels=8), 0, 24).eval()
    bands = Signal(np.random.default_rng(0).normal(-30, 15, (frames, 24)).astype(np.float32), 100)
    whole = prediction.network_input(bands, reference_db(bands, 30), -400, frames + 400)
    with torch.no_grad():
        expected = network(torch.from_numpy(whole)[None])[0, 100:-100].sigmoid()
    quieter = bands.with_samples(bands.samples - 25)
    blocks = prediction.frame_scores(
        partial(loop.infer, network), quieter, coughnet.STRIDE, coughnet.REACH, 30
    )
    np.testing.assert_allclose(blocks.samples, expected, atol=1e-6)


@pytest.mark.filterwarnings("ignore::breathline.errors.InputWarning")
def test_scenes_keep_a_detector_from_learning_the_telephone(real_data, recording):
    """Every training cough is 8 kHz MP3 and no training speech is. Then speech comes that way."""
    clips = pd.read_csv(real_data / "coughs/manifest.csv").query("source == 'call-center'")
    paths = [
        p for name in clips.audio[:100] if (p := real_data / "coughs" / name).stat().st_size > 2000
    ]
    coughs = [item(recording(p.stem, read_audio(p, 16000), label="cough")) for p in paths]
    readers = pd.read_csv(real_data / "read_speech/manifest.csv").drop_duplicates("speaker").audio
    speech = [read_audio(real_data / "read_speech" / name, end_s=20) for name in readers[:12]]
    talks = [item(recording(str(i), audio)) for i, audio in enumerate(speech[:9])]
    phoned = [item(recording("p", through_mp3(audio, kbit_s=24))) for audio in speech[9:]]

    def false_coughs(scenes):
        parts = coughs[:60] + talks[:7], coughs[60:80] + talks[7:]
        model = trained(*parts, model="xgboost", scenes=scenes)
        assert np.mean([len(detect(model, c.features[0])) > 0 for c in coughs[80:]]) > 0.6
        return sum(len(detect(model, talk.features[0])) for talk in phoned)

    assert false_coughs(scenes=200) < false_coughs(scenes=0) / 3
