import dataclasses
import http.server
import os
import threading
from functools import partial

import numpy as np
import pytest
import safetensors.numpy
import torch
import torchaudio
from checkpoints import features

from breathline import InputError, Signal
from breathline.features.encoders import bundles
from breathline.features.extractors import wav2vec2

RNG = np.random.default_rng(0)


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serves a folder on loopback, and gives torch an empty cache."""
    monkeypatch.setenv("TORCH_HOME", str(tmp_path / "torch"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    folder = tmp_path / "served"
    folder.mkdir()
    handler = partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield folder, f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


def published_checkpoint(bundle, path):
    """Random weights under the names of torchaudio's files, which predate `parametrizations`."""
    factory = (
        torchaudio.models.wavlm_model
        if "encoder_num_buckets" in bundle._params
        else torchaudio.models.wav2vec2_model
    )
    state = factory(**bundle._params).state_dict()
    if "aux.weight" in state:  # the files have three more labels, which torchaudio drops
        state |= {
            name: torch.cat([state[name], state[name][:3]]) for name in ("aux.weight", "aux.bias")
        }
    old = {
        "parametrizations.weight.original0": "weight_g",
        "parametrizations.weight.original1": "weight_v",
    }
    for new_end, old_end in old.items():
        (name,) = [name for name in state if name.endswith(new_end)]
        state[name.replace(new_end, old_end)] = state.pop(name)
    torch.save(state, path)


@pytest.mark.parametrize(
    ("name", "width"),
    [
        ("WAV2VEC2_BASE", 64),
        ("HUBERT_LARGE", 32),
        ("WAVLM_BASE_PLUS", 32),
        ("WAV2VEC2_ASR_BASE_960H", 32),
    ],
)
def test_a_downloaded_bundle_gives_what_torchaudio_gives(
    server, tmp_path, monkeypatch, name, width
):
    folder, address = server
    bundle = getattr(torchaudio.pipelines, name)
    narrow = bundles.Origin(name, name, width, 0, address).layout().sizes
    bundle = dataclasses.replace(
        bundle, _params=narrow | {"aux_num_out": bundle._params["aux_num_out"]}
    )
    published_checkpoint(bundle, folder / bundle._path)
    audio = Signal(0.1 * RNG.standard_normal(16000).astype(np.float32), 16000)
    exact = {"normalise": False, "precision": "float32"}
    ours = features(
        audio, tmp_path, weights=name, width=width, mirror=address, layers=(5, 2), **exact
    )
    # torchaudio must find our download in its cache, and is given no way to fetch another.
    monkeypatch.setattr(torch.hub, "download_url_to_file", None)
    with torch.no_grad():
        theirs, _ = bundle.get_model().extract_features(torch.from_numpy(audio.samples)[None])
    assert ours.samples.dtype == np.float16
    np.testing.assert_allclose(
        ours.samples, torch.stack([theirs[4][0], theirs[1][0]], 1), rtol=2e-3, atol=1e-3
    )


@pytest.mark.parametrize("served", [None, b"<html>Please log in</html>"])
def test_a_failed_download_says_where_to_put_the_file(server, tmp_path, served):
    folder, address = server
    if served:
        (folder / "wav2vec2_fairseq_base_ls960.pth").write_bytes(served)
    with pytest.raises(
        InputError, match=r"put it at .*checkpoints.wav2vec2_fairseq_base_ls960\.pth"
    ):
        wav2vec2.write_weights(wav2vec2.Options(width=16, mirror=address), tmp_path / "out")
    assert not (tmp_path / "out").exists()
    assert not list((tmp_path / "torch/hub/checkpoints").iterdir())


def test_a_local_file_is_loaded_without_running_its_code(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    torch.save({"weight": Trap()}, tmp_path / "trap.pth")
    with pytest.raises(InputError, match=r"trap\.pth .*run code"):
        wav2vec2.write_weights(
            wav2vec2.Options(str(tmp_path / "trap.pth"), width=16), tmp_path / "out"
        )
    assert not (tmp_path / "ran").exists()


def test_a_local_file_must_have_the_layout(tmp_path):
    first, second = tmp_path / "a.safetensors", tmp_path / "b.safetensors"
    wav2vec2.write_weights(wav2vec2.Options("untrained", width=16, seed=5), first)
    wav2vec2.write_weights(wav2vec2.Options(str(first), width=16), second)
    np.testing.assert_equal(*map(safetensors.numpy.load_file, (first, second)))
    with safetensors.safe_open(first, "np") as one, safetensors.safe_open(second, "np") as other:
        assert one.metadata() == other.metadata()  # in the files, its keys come in any order
    with pytest.raises(InputError, match="layout"):
        wav2vec2.write_weights(wav2vec2.Options(str(first), width=32), second)


SMALL = {"weights": "untrained", "width": 16, "layers": (1,)}


@pytest.mark.parametrize("samples", [10, 400, 16000, 16032, 16079, 16080, 16400, 20 * 16000 + 32])
@pytest.mark.parametrize("context_s", [0, 0.2])
def test_chunks_lose_no_frame_and_a_tiny_last_one_is_harmless(tmp_path, samples, context_s):
    audio = Signal(RNG.standard_normal(samples).astype(np.float32), 16000, start_s=3)
    frames = features(audio, tmp_path, **SMALL, chunk_s=1, context_s=context_s)
    assert len(frames) == max((samples - 400) // 320 + 1, 1)
    assert np.isfinite(frames.samples).all()
    assert abs(audio.end_s - 0.0125 - frames.times[-1]) < 0.025


def test_a_click_in_a_late_chunk_keeps_its_time(tmp_path):
    audio = Signal(np.zeros(30 * 16000, np.float32), 16000)
    audio.samples[round(28.51 * 16000) :][:40] = 1
    frames = features(audio, tmp_path, **SMALL, chunk_s=1).crop(28, 29)
    change = np.abs(frames.samples - np.median(frames.samples, axis=0)).sum(axis=(1, 2))
    assert frames.times[change.argmax()] == pytest.approx(28.51, abs=0.011)


def test_a_hub_name_without_its_owner_is_told_what_to_write(tmp_path):
    with pytest.raises(InputError, match="such as facebook/wav2vec2-base-960h"):
        wav2vec2.write_weights(wav2vec2.Options("wav2vec2-base-960h"), tmp_path / "out")
