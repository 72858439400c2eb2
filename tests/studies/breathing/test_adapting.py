"""The weighted sum of an encoder's layers, and fine-tuning."""

import numpy as np
import pytest
import torch
from checkpoints import LARGE, noise, reference, small_model, store
from helpers import configured

from breathline import InputError, Signal, paths, plugins
from breathline.corpora.prepared import Recording
from breathline.features.cache import Item
from breathline.features.encoders.stored import read_layout
from breathline.training.adapters import TunedLayers, WeightedLayers
from breathline.training.fold import Fold
from breathline.training.saved import SavedModel, load_model, save_model

TASK = plugins.load("task", "breathing")
HEAD = {"model": "breathnet", "features": "encoded", "channels": 8, "hidden": 4, "layers": 1}
HEAD |= {"outputs": "belt", "stretch_s": 4, "window_s": 0.2, "learning_rate": 0.01, "epochs": 5}
ENCODED = {"extractor": "wav2vec2", "weights": "untrained", "layers": [1, 2, 3]}


def checked(**system):
    return configured(features={"encoded": ENCODED}, systems={"tried": HEAD | system})


def item(seed):
    """Of three layers of noise, the second has the belt in its last four dimensions."""
    rng = np.random.default_rng(seed)
    belt = np.sqrt(2) * np.sin(np.arange(2000) / rng.uniform(20, 30))
    frames = rng.standard_normal((2000, 3, 32))
    frames[:, 1, -4:] += belt[:, None]
    recording = Recording(str(seed), str(seed), noise(40), belt=Signal(belt, 50))
    return Item(recording, (Signal(frames.astype(np.float16), 50),))


def trained(folder, **system):
    """The model as it comes back from disk, and its r on a new recording."""
    config = checked(**system)
    about = {
        "settings": config.systems["tried"],
        "features": {"encoded": config.features["encoded"]},
    }
    fitted = TASK.train(Fold(train=list(map(item, range(5))), validation=[item(5)], **about))
    save_model(SavedModel(**vars(fitted), **about, folder=folder / "model"))
    (folder / paths.encoder_weights("encoded")).unlink(missing_ok=True)
    model, test = load_model(folder / "model"), [item(6)]
    return model, TASK.validation_score(TASK.predict(model, test), test, model.settings)


@pytest.mark.parametrize("keep_pct", [100, 12.5])
def test_the_weighted_sum_finds_the_layer_that_knows_the_belt(tmp_path, keep_pct):
    model, r = trained(tmp_path, weighted_layers=True, keep_pct=keep_pct)
    weights = model.facts["layer_weights"]
    assert list(weights) == ["1", "2", "3"]
    assert sum(weights.values()) == pytest.approx(1)
    assert weights["2"] > 0.6
    assert r > 0.8
    if keep_pct < 100:
        assert model.arrays["input0/keep"].tolist() == [
            32 * i + d for i in range(3) for d in range(28, 32)
        ]


def stored_encoder(folder, kind="Wav2Vec2Model", **changes):
    model, path = small_model(kind, **changes), folder / paths.encoder_weights("encoded")
    model.save_pretrained(folder)
    path.parent.mkdir(parents=True)
    store(folder, weights=str(folder)).replace(path)
    return model, path


@pytest.mark.parametrize(("kind", "changes"), [("HubertModel", {}), ("WavLMModel", LARGE)])
def test_tuned_layers_start_as_the_encoders_and_ignore_padding(tmp_path, kind, changes):
    model, path = stored_encoder(tmp_path, kind, num_hidden_layers=4, **changes)
    layers = torch.from_numpy(reference(model, noise(1).samples))
    tuned = TunedLayers(read_layout(path), 1, 2, 0.01, path).eval()
    padded = torch.nn.functional.pad(layers[None, :, 0], (0, 0, 5, 9))
    outputs = tuned(padded)[0].detach()
    np.testing.assert_allclose(outputs[5:-9], layers[:, 2], atol=1e-4)
    assert not outputs[:5].any()
    assert tuned.to("meta")(padded.to("meta")).device.type == "meta"
    assert WeightedLayers(2).to("meta")(padded.to("meta")).shape == (1, 63, 16)


def test_fine_tuning_moves_the_layer_above_and_the_model_keeps_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    encoder, _ = stored_encoder(tmp_path)
    model, r = trained(tmp_path, layer=2, fine_tune=1, fine_tune_rate=0.1)
    assert r > 0.8
    third = encoder.encoder.layers[2]
    np.testing.assert_array_equal(
        model.arrays["adapter.layers.0.attention.q_proj.weight"], third.attention.q_proj.weight
    )
    assert all(a.any() for name, a in model.arrays.items() if name.startswith("adapter.changes"))
    frozen, _ = trained(tmp_path, layer=2, epochs=1)
    assert model.parameters - frozen.parameters == sum(p.numel() for p in third.parameters())


def test_there_must_be_layers_to_tune(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored_encoder(tmp_path)
    with pytest.raises(InputError, match=r"has only 3\. For its top 2, cache and name layer 1"):
        trained(tmp_path, layer=2, fine_tune=2)


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ({}, r"layer: set it to one of \[1, 2, 3\]"),
        ({"fine_tune": 1}, "layer: set it to one of"),
        ({"fine_tune": 1, "layer": 1, "keep_pct": 50}, "Remove `weighted_layers` and `keep_pct`"),
        ({"weighted_layers": True, "features": ["logmel40", "encoded"]}, "name an encoder first"),
    ],
)
def test_the_config_is_checked(system, message):
    with pytest.raises(InputError, match=message):
        checked(**system)
