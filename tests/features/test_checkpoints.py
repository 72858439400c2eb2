"""Folders of `transformers`: every layer against its own, and what is refused."""

import json
import os

import numpy as np
import pytest
import torch
from checkpoints import LARGE, features, noise, reference, small_model, store

from breathline import InputError
from breathline.features.encoders import folders

LAYERS = (1, 2, 3)


def assert_same_as(model, folder, **settings):
    audio = noise(2.3)
    ours = features(audio, folder, weights=str(folder), layers=LAYERS, **settings)
    np.testing.assert_allclose(ours.samples, reference(model, audio.samples), rtol=2e-3, atol=2e-3)
    return ours


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("Wav2Vec2Model", {}),
        (
            "Wav2Vec2Model",
            {"conv_bias": True, "num_conv_pos_embeddings": 19, "layer_norm_eps": 0.1},
        ),
        ("Wav2Vec2ForCTC", LARGE),
        ("Wav2Vec2ForPreTraining", {}),
        ("HubertModel", {"feat_proj_layer_norm": False}),
        ("HubertForCTC", LARGE),
        ("WavLMModel", {"num_buckets": 32, "max_bucket_distance": 40}),
        ("WavLMForSequenceClassification", LARGE),
    ],
)
def test_every_layer_is_that_of_transformers(tmp_path, kind, changes):
    model = small_model(kind, **changes)
    model.save_pretrained(tmp_path)
    assert_same_as(model, tmp_path)


@pytest.mark.parametrize(
    ("kind", "bands"), [("WhisperModel", 80), ("WhisperForConditionalGeneration", 128)]
)
def test_whispers_layers_are_those_of_transformers(tmp_path, kind, bands):
    model = small_model(kind, num_mel_bins=bands)
    model.save_pretrained(tmp_path)
    ours = assert_same_as(model, tmp_path, extractor="whisper")
    assert (ours.rate, ours.start_s) == (50, 0)


def test_shards_are_joined(tmp_path):
    model = small_model()
    model.save_pretrained(tmp_path, max_shard_size="40KB")
    first, *others = sorted(tmp_path.glob("model-*.safetensors"))
    assert others
    assert_same_as(model, tmp_path)
    first.unlink()
    with pytest.raises(InputError, match=f"lists {first.name}, which is not beside it"):
        store(tmp_path, weights=str(tmp_path))


def test_a_pytorch_file_with_the_old_names_of_the_weight_norm(tmp_path):
    model = small_model("HubertForCTC")
    model.config.save_pretrained(tmp_path)
    state, conv = model.state_dict(), "hubert.encoder.pos_conv_embed.conv"
    for number, old in enumerate(("weight_g", "weight_v")):
        state[f"{conv}.{old}"] = state.pop(f"{conv}.parametrizations.weight.original{number}")
    torch.save(state, tmp_path / "pytorch_model.bin")
    assert_same_as(model, tmp_path)


def test_a_checkpoint_that_heard_audio_as_it_is_gets_the_level_of_speech(tmp_path):
    model, audio = small_model(**LARGE), noise(1)
    model.save_pretrained(tmp_path)
    (tmp_path / "preprocessor_config.json").write_text('{"do_normalize": false}')
    quiet = audio.with_samples(audio.samples / 30)
    ours = features(quiet, tmp_path, weights=str(tmp_path), layers=(3,))
    theirs = model(torch.from_numpy(audio.samples)[None]).last_hidden_state[0]
    np.testing.assert_allclose(ours.samples[:, 0], theirs, rtol=2e-3, atol=2e-3)


@pytest.mark.parametrize("key", ["feature_extractor", "audio_processor", "tokenizer"])
def test_of_two_files_of_preprocessing_the_same_counts_as_in_transformers(tmp_path, key):
    import transformers

    (tmp_path / "preprocessor_config.json").write_text('{"do_normalize": true}')
    (tmp_path / "processor_config.json").write_text(f'{{"{key}": {{"do_normalize": false}}}}')
    theirs = transformers.Wav2Vec2FeatureExtractor.from_pretrained(tmp_path).do_normalize
    assert folders.preprocessing(folders.in_folder(tmp_path))[1]["do_normalize"] == theirs
    assert theirs == (key == "tokenizer")


def test_no_code_of_a_folder_is_run(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    small_model(auto_map={"AutoModel": "own.Model"}).config.save_pretrained(tmp_path)
    (tmp_path / "own.py").write_text(f"import os; os.mkdir({str(tmp_path / 'ran')!r})")
    torch.save({"weight": Trap()}, tmp_path / "pytorch_model.bin")
    with pytest.raises(InputError, match=r"pytorch_model\.bin .*run code"):
        store(tmp_path, weights=str(tmp_path))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model_type": "bert"}, "architecture 'bert', which is not supported.*Choose a wav2vec2"),
        ({"model_type": "whisper"}, "Set `extractor: whisper`"),
        ({"hidden_act": "relu"}, "`hidden_act: relu`, which is not supported"),
        ({"adapter_attn_dim": 16}, "`adapter_attn_dim: 16`"),
        ({"num_hidden_layers": 4}, r"do not fit its config\.json: it lacks .*layers\.3"),
        ({"intermediate_size": 64}, r"has the shape \[48, 32\], not \[64, 32\]"),
        ({"conv_dim": None}, "describes no encoder"),
    ],
)
def test_what_cannot_be_built_is_refused(tmp_path, changes, message):
    small_model().save_pretrained(tmp_path)
    config = tmp_path / "config.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | changes))
    with pytest.raises(InputError, match=message):
        store(tmp_path, weights=str(tmp_path))
    assert not (tmp_path / "weights.safetensors").exists()


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("config.json", None, r"has no config\.json"),
        ("config.json", "{", "cannot be read as JSON"),
        ("model.safetensors", None, r"neither model\.safetensors nor pytorch_model\.bin"),
        ("model.safetensors", "version https://git-lfs", "Git LFS pointer"),
    ],
)
def test_a_missing_or_damaged_file_is_named(tmp_path, file, content, message):
    small_model().save_pretrained(tmp_path)
    (tmp_path / file).write_text(content) if content else (tmp_path / file).unlink()
    with pytest.raises(InputError, match=message):
        store(tmp_path, weights=str(tmp_path))
