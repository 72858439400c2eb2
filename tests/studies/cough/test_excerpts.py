"""Scenes cut from labelled recordings, and a detector's second output."""

import numpy as np
import pandas as pd
import pytest
from helpers import configured

from breathline import InputError, Signal
from breathline.corpora.prepared import Recording
from breathline.features.cache import Item
from breathline.features.extract import extract_whole
from breathline.studies.cough import excerpts, task
from breathline.studies.cough.material import material
from breathline.studies.cough.mining import hard_negatives
from breathline.studies.cough.pieces import Material
from breathline.studies.cough.settings import Options
from breathline.training.fold import Fold
from breathline.training.saved import SavedModel

RATE = 16000
TONES_HZ = {"cough": 3000, "throat_clear": 600, "unsure": 1500}


def meeting(name="meeting"):
    """Each kind of event is a tone of its own, labelled 0.1 s early."""
    times = np.arange(16 * RATE) / RATE
    samples, events = np.random.default_rng(0).normal(0, 1e-4, len(times)), []
    for start_s, (label, hz) in zip((2, 6, 10), TONES_HZ.items(), strict=True):
        samples += 0.3 * np.sin(2 * np.pi * hz * times) * (abs(times - start_s - 0.2) < 0.2)
        events.append((start_s - 0.1, start_s + 0.4, label))
    table = pd.DataFrame(events, columns=["start_s", "end_s", "label"])
    return Recording(name, name, Signal(samples.astype(np.float32), RATE), events=table)


def test_labelled_sounds_are_kept_apart_from_talk():
    audio = meeting().audio
    others = [
        Recording("s", "s", audio.crop(1, 4), {"label": "sneeze"}),
        Recording("t", "t", audio),
    ]
    found = material([Item(r, ()) for r in (meeting(), *others)], True, "throat_clear")
    (cough,), (clear,) = found.timed_coughs, found.timed_sounds
    np.testing.assert_allclose([*cough.coughs_s, *clear.second_s], [[1.1, 1.5]] * 2, atol=0.02)
    assert len(clear.coughs_s) == 0
    assert len(found.sounds) == 2
    assert [np.abs(talk).max() > 0.1 for talk in found.other] == [False, False, False, True]


def test_an_excerpt_s_marks_lie_on_their_sounds(monkeypatch):
    monkeypatch.setattr(excerpts, "_with_event", lambda scene, *_: scene)
    found, seen = material([Item(meeting(), ())], True, "throat_clear"), []
    for seed in range(20):
        scene = excerpts.render(found, 5, np.random.default_rng(seed), Options())
        for label, spans_s in zip(TONES_HZ, scene.marks, strict=True):
            for start_s, end_s in spans_s[(spans_s[:, 0] > 0) & (spans_s[:, 1] < 5)]:
                sound = Signal(scene.samples, RATE).crop(start_s, end_s).samples
                hz = np.abs(np.fft.rfft(sound, RATE)).argmax()
                assert hz == pytest.approx(TONES_HZ[label], rel=0.23)
                seen.append(label)
    assert set(seen) == {"cough", "throat_clear"}


@pytest.mark.parametrize(("hop_s", "frames"), [(0.01, 512), (0.02, 256)])
def test_a_second_output_learns_its_own_label(hop_s, frames):
    system = {"model": "coughnet", "second_label": "throat_clear", "scenes": 0, "epochs": 25}
    system |= {"filters": 2, "channels": 8, "learning_rate": 0.03, "patience": 25}
    bands = {"extractor": "logmel", "hop_s": hop_s}
    config = configured(systems={"both": system}, features={"logmel64": bands})
    settings, features = config.systems["both"], {"logmel64": config.features["logmel64"]}
    silent = Recording("silent", "silent", Signal(np.zeros(RATE, np.float32), RATE))
    item, empty = (
        Item(r, (extract_whole(r.audio, features["logmel64"]),)) for r in (meeting(), silent)
    )
    fitted = task.train(Fold(settings, [item], [item], features))
    assert fitted.facts["input_shape"] == [frames, 40]
    model = SavedModel(**vars(fitted), settings=settings, features=features)
    bursts = task.predict(model, [item])
    assert bursts.start_s[bursts.prediction.idxmax()] == pytest.approx(2, abs=0.1)
    assert bursts.start_s[bursts.prediction_second.idxmax()] == pytest.approx(6, abs=0.1)
    assert task.predict(model, [empty]).prediction_second.tolist() == [0]


def test_a_recording_without_speech_is_a_backdrop_and_never_talk(monkeypatch):
    monkeypatch.setattr(excerpts, "_with_event", lambda scene, *_: scene)
    times = np.arange(12 * RATE) / RATE
    music, talk = (Signal(np.sin(2 * np.pi * hz * times).astype("f4"), RATE) for hz in (3000, 500))
    recordings = Recording("m", "m", music, {"label": "music"}), Recording("t", "t", talk)
    found = material([Item(r, ()) for r in recordings], True, None, ["music"])
    assert (len(found.backdrops["music"]), len(found.other)) == (1, 1)
    scenes = [excerpts.render(found, 2, np.random.default_rng(n), Options()) for n in range(40)]
    is_music = [np.abs(np.fft.rfft(scene.samples, RATE)).argmax() > 1500 for scene in scenes]
    assert 4 < sum(is_music) < 18


def test_mining_takes_what_fools_the_model_but_not_what_may_be_a_true_cough(hisses):
    def score(_, bursts):  # the longer, the surer
        lengths_s = np.diff(bursts.spans_s)[:, 0]
        return np.select([lengths_s > 0.9, lengths_s > 0.35], [0.99, 0.6], 0.0)

    def sound_s(piece):
        return np.count_nonzero(np.abs(piece.samples) > 0.3 * np.abs(piece.samples).max()) / RATE

    audio = hisses([(2, 2.1, -20), (6, 6.5, -20), (10, 11.4, -20)], 14).samples
    features = {"extractor": "logmel", "bands": 64}
    in_speech = hard_negatives(Material([], [audio]), score, features, 0)
    in_music = hard_negatives(Material([], [], backdrops={"music": [audio]}), score, features, 0)
    assert 0 < len(in_speech) < len(in_music)
    assert sound_s(in_music[0]) > 1.7 * max(map(sound_s, in_speech))


def test_mining_needs_a_model_to_mine_with():
    system = {"model": "coughnet", "excerpts": 0.5, "mined": 0.2}
    config = configured(systems={"x": system}, features={"logmel64": {"extractor": "logmel"}})
    with pytest.raises(InputError, match="init_from"):
        task.check([meeting()], config.systems["x"])
