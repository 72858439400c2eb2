"""A model by name through the workflow, from a cache of the hub's form and with no network."""

import json
import shutil

import numpy as np
import pytest
from checkpoints import reference, small_model
from helpers import simulated_rows, write_manifest
from workflows import Study

import breathline
from breathline import InputError, Signal
from breathline.features.cache import read_cache
from breathline.features.encoders.encoder import Encoder
from breathline.io.audio import read_audio, write_audio

MODEL = "results/models/mine/tuned/fold-0"
FIRST, SECOND = "a" * 40, "b" * 40


def publish(cache, commit):
    folder, model = cache / "models--lab--tiny", small_model(seed=int(commit[0], 16))
    model.save_pretrained(folder / "snapshots" / commit)
    (folder / "snapshots" / commit / "preprocessor_config.json").write_text("{}")
    (folder / "refs").mkdir(exist_ok=True)
    (folder / "refs/main").write_text(commit)
    return model


def test_a_hub_model_from_download_to_a_new_revision(tmp_path, monkeypatch):
    cache = tmp_path / "cache"
    monkeypatch.setenv("HF_HUB_CACHE", str(cache))
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    rows = simulated_rows(tmp_path, speakers=3, duration_s=20)
    file = tmp_path / rows[0]["audio"]
    audio = read_audio(file)
    rumble = 0.05 * np.sin(2 * np.pi * 20 * audio.times)
    write_audio(file, Signal((0.5 * audio.samples + rumble).astype(np.float32), audio.rate))
    write_manifest(tmp_path / "manifest.csv", rows)
    study = Study(tmp_path)
    encoded = {"extractor": "wav2vec2", "weights": "lab/tiny", "layers": [2], "chunk_s": 30}
    system = {"model": "conv_lstm", "features": "encoded", "fine_tune": 1, "stretch_s": 4}
    study.configure(
        {
            "corpora": {"mine": {"manifest": "manifest.csv", "shards": 1, "folds": 1}},
            "features": {"encoded": encoded},
            "systems": {"tuned": system | {"hidden": 4, "dense": 4, "epochs": 1}},
        }
    )
    target, resting = f"{MODEL}/model.json", {"weights", "features", "models"}

    def planned():
        return {job.split("/")[0] for job in study.jobs("-n", target)}

    assert planned() == {"corpora", *resting}
    encoder = publish(cache, FIRST)
    study.run(target)
    assert json.loads((tmp_path / target).read_text())["features"]["encoded"]["revision"] == FIRST
    cached = read_cache([tmp_path / "results/features/mine/encoded/clean/shard-0"])
    theirs = reference(encoder, read_audio(file, 16000).samples)[:, 1:2]
    np.testing.assert_allclose(
        cached[rows[0]["recording"]][0].samples, theirs, rtol=3e-3, atol=3e-3
    )
    heard = []
    with monkeypatch.context() as patch:
        listen = Encoder.listen
        patch.setattr(Encoder, "listen", lambda e, x, *rest: heard.append(x) or listen(e, x, *rest))
        assert len(breathline.analyze(file, model=tmp_path / MODEL).breathing) == 20 * 25
    np.testing.assert_array_equal(heard[0].samples, read_audio(file, 16000).samples)

    shutil.rmtree(cache)  # as on a node that does not share it
    assert planned() == set()
    publish(cache, SECOND)
    assert planned() == resting
    study.run("results/weights/encoded.safetensors")
    with pytest.raises(InputError, match=f"holds revision {SECOND} .* but {FIRST} is needed"):
        breathline.analyze(file, model=tmp_path / MODEL)
    assert planned() == {"features", "models"}
