"""Level, clock, arithmetic and device of an encoder's pass."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
import torch
import torchaudio
from checkpoints import LARGE, cosines, features, noise, reference, small_model, store
from safetensors.torch import save_file

from breathline import InputError, Signal, paths, torch_internals
from breathline.corpora.prepared import Recording
from breathline.features.cache import write_cache
from breathline.features.encoders import bundles, precision
from breathline.features.encoders.agreement import require_same_input
from breathline.features.extract import extract_whole, hears_unfiltered
from breathline.features.extractors import wav2vec2, whisper

FAMILIES = {
    "base": ("Wav2Vec2Model", {}, "wav2vec2"),
    "large": ("WavLMModel", LARGE, "wav2vec2"),
    "whisper": ("WhisperModel", {}, "whisper"),
}


@pytest.fixture(scope="module", params=FAMILIES)
def stored(request, tmp_path_factory):
    """A folder with stored weights, and their settings."""
    kind, changes, extractor = FAMILIES[request.param]
    folder = tmp_path_factory.mktemp(request.param)
    small_model(kind, **changes).save_pretrained(folder)
    settings = {"extractor": extractor, "weights": str(folder), "layers": (1, 3)}
    store(folder, **settings)
    return folder, settings


@pytest.mark.parametrize("gain_db", [-50, -20, 20])
def test_the_level_of_a_recording_changes_nothing(stored, gain_db):
    folder, settings = stored
    audio = noise(1.5)
    changed = audio.with_samples(audio.samples * np.float32(10 ** (gain_db / 20)))
    first, second = (features(x, folder, **settings).samples for x in (audio, changed))
    np.testing.assert_allclose(first, second, rtol=3e-3, atol=3e-3)


def test_silence_is_not_raised_to_speech(stored):
    folder, settings = stored
    loud = noise(1)
    sounds = [loud.with_samples(gain * loud.samples) for gain in (0, 1e-7, 1)]
    silent, faint, speech = (features(x, folder, **settings).samples for x in sounds)
    assert np.isfinite(silent).all()
    assert np.abs(faint - silent).mean() < 0.2 * np.abs(faint - speech).mean()


def test_a_quiet_piece_of_a_loud_recording_stays_quiet(stored):
    folder, settings = stored
    loud = noise(2).samples

    def last_piece(gain):
        audio = Signal(np.r_[loud, gain * loud], 16000)
        return features(audio, folder, **settings, chunk_s=1, context_s=0).samples[150:]

    silent, faint, speech = map(last_piece, (0, 1e-4, 1))
    assert np.abs(faint - silent).mean() < 0.2 * np.abs(faint - speech).mean()


def test_pieces_with_all_their_context_give_the_whole_recordings_features(tmp_path):
    model, audio = small_model(), noise(5)
    model.save_pretrained(tmp_path)
    ours = features(
        audio, tmp_path, weights=str(tmp_path), layers=(1, 2, 3), chunk_s=1.3, context_s=5
    )
    np.testing.assert_allclose(ours.samples, reference(model, audio.samples), rtol=2e-3, atol=2e-3)


def test_a_late_click_keeps_its_time_at_any_sample_rate(stored):
    folder, settings = stored
    plain = Signal(1e-3 * noise(33).samples[: 33 * 8000], 8000, start_s=2)
    plain.samples[:80] = 1
    clicked = plain.with_samples(plain.samples.copy())
    clicked.samples[round(31.505 * 8000) :][:16] = 0.2
    first, second = (features(x, folder, **settings | {"layers": (1,)}) for x in (plain, clicked))
    change = np.abs(first.samples - second.samples).sum(axis=(1, 2))
    assert first.times[change.argmax()] == pytest.approx(33.506, abs=0.011)
    assert abs(first.end_s - plain.end_s) < 0.021


@pytest.mark.parametrize("samples", [1, 320, 321, 30 * 16000, 30 * 16000 + 1])
def test_whisper_has_a_frame_for_every_20_ms(tmp_path, samples):
    small_model("WhisperModel", encoder_layers=1).save_pretrained(tmp_path)
    audio = Signal(noise(31).samples[:samples], 16000)
    settings = {"extractor": "whisper", "weights": str(tmp_path), "layers": (1,)}
    assert len(features(audio, tmp_path, **settings)) == -(-samples // 320)
    with pytest.raises(InputError, match="30 s at most"):
        features(audio, tmp_path, **settings, chunk_s=30)


@pytest.mark.parametrize(
    ("arithmetic", "instructions"), [("bfloat16", "ALL"), ("int8", "ALL"), ("int8", "AVX2")]
)
def test_fewer_bits_give_nearly_the_same(stored, monkeypatch, arithmetic, instructions):
    if arithmetic == "int8" and not torch_internals.has_onednn(torch.device("cpu")):
        pytest.skip("needs an x86 processor with AVX2")
    folder, settings = stored
    if arithmetic == "int8" and settings.get("extractor") == "whisper":
        with pytest.raises(ValueError, match="precision"):
            features(noise(2), folder, **settings, precision=arithmetic)
        return
    exact = features(noise(2), folder, **settings, precision="float32").samples
    if instructions != "ALL":  # oneDNN has read it by now, so only our choice of range changes
        monkeypatch.setenv("ONEDNN_MAX_CPU_ISA", instructions)
    short = features(noise(2), folder, **settings, precision=arithmetic).samples
    assert cosines(short, exact).min() > 0.995
    assert not np.array_equal(short, exact)


def test_auto_takes_no_8_bits_where_the_norms_come_first(tmp_path, monkeypatch):
    monkeypatch.setattr(torch_internals, "has_instructions", lambda instructions: False)
    large = {"do_stable_layer_norm": True, "feat_extract_norm": "layer"}
    small_model(hidden_size=256, num_hidden_layers=1, **large).save_pretrained(tmp_path)
    path = store(tmp_path, weights=str(tmp_path))
    assert wav2vec2.load(wav2vec2.Options(layers=(1,)), path).precision == "float32"


def test_auto_gives_up_8_bits_for_an_encoder_that_they_spoil(tmp_path, monkeypatch):
    if not torch_internals.has_onednn(torch.device("cpu")):
        pytest.skip("needs an x86 processor with AVX2")
    monkeypatch.setattr(torch_internals, "has_instructions", lambda instructions: False)
    small_model(hidden_size=256, num_hidden_layers=1).save_pretrained(tmp_path)
    options, path = wav2vec2.Options(layers=(1,)), store(tmp_path, weights=str(tmp_path))
    assert wav2vec2.load(options, path).precision == "int8"
    monkeypatch.setattr(
        precision.Int8Product,
        "_in_8_bits",
        lambda self, x, packed: 9 * torch.randn(*x.shape[:-1], len(self._sums)),
    )
    assert wav2vec2.load(options, path).precision == "float32"


def test_no_tensor_is_left_on_the_processor(stored, monkeypatch):
    folder, settings = stored
    monkeypatch.setattr("breathline.hardware.wanted_device", lambda: "meta")
    module = whisper if settings["extractor"] == "whisper" else wav2vec2
    loaded = module.load(module.Options(layers=(1, 3)), folder / "weights.safetensors")
    hidden = loaded.hidden(loaded.listen(noise(2), True)(10, 70))
    assert (hidden.device.type, hidden.shape[1:]) == ("meta", (2, 32))


@pytest.mark.parametrize("bundle", ["WAV2VEC2_BASE", "HUBERT_LARGE"])
def test_settings_saved_without_the_later_keys_hear_each_piece_as_it_is(tmp_path, bundle):
    sizes = bundles.Origin("untrained", bundle, 32, 0, "").layout().sizes
    network = torchaudio.models.wav2vec2_model(**sizes).eval().requires_grad_(False)
    save_file(network.state_dict(), tmp_path / "old.safetensors", {"format_version": "1"})
    saved = asdict(wav2vec2.Options("untrained", bundle, 32, layers=(2,), chunk_s=1, context_s=0))
    for key in ("revision", "normalise", "unfiltered", "precision"):
        del saved[key]
    saved["extractor"] = "wav2vec2"
    audio = noise(2)
    audio.samples[16000:] *= 0.01
    ours = extract_whole(audio, saved, tmp_path / "old.safetensors").samples[50:, 0]
    piece = torch.from_numpy(audio.samples[16000:])[None]
    piece = torch.layer_norm(piece, piece.shape) if bundle == "HUBERT_LARGE" else piece
    np.testing.assert_allclose(ours, network.extract_features(piece)[0][1][0], rtol=2e-3, atol=1e-3)
    assert not hears_unfiltered(saved)
    assert hears_unfiltered({"extractor": "wav2vec2", "layers": [4]})


@pytest.mark.parametrize("is_old", [True, False])
def test_a_model_is_not_given_features_that_were_heard_otherwise(tmp_path, monkeypatch, is_old):
    monkeypatch.chdir(tmp_path)
    old, new = {"extractor": "wav2vec2"}, {"extractor": "wav2vec2", "normalise": True}
    extracted = [(Recording("r", "s", noise(1)), 1.0, noise(1))]
    write_cache(Path(paths.features("c", "f", paths.CLEAN, 0)), extracted, None if is_old else new)
    source = {"corpus": "c", "shards": [0], "features": ["f"]}
    require_same_input(source, {"f": old if is_old else new}, "fold-0")
    with pytest.raises(InputError, match=f"fold-0 needs .*`normalise: {str(is_old).lower()}`"):
        require_same_input(source, {"f": new if is_old else old}, "fold-0")
