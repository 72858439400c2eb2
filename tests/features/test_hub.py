"""Models by name. Only the tests with real recordings go to the hub."""

import huggingface_hub
import numpy as np
import pytest
from checkpoints import cosines, features, reference, store
from huggingface_hub import errors

from breathline import InputError, Signal
from breathline.features.encoders.names import names_a_file, names_a_hub_model
from breathline.io.audio import read_audio


@pytest.mark.parametrize(
    ("weights", "kind"),
    [
        ("facebook/wav2vec2-xls-r-300m", "hub"),
        ("openai/whisper-tiny.en", "hub"),
        ("models/misspelt", "file"),
        ("elsewhere/wavlm.pth", "file"),
        ("./a/b", "file"),
        ("a/b/c", "file"),
        ("${MODELS}/hubert", "file"),
        ("~/hubert", "file"),
        ("models", "file"),
        ("HUBERT_BASE", None),
        ("untrained", None),
    ],
)
def test_a_name_is_told_from_a_path(tmp_path, monkeypatch, weights, kind):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "models").mkdir()
    (tmp_path / "models/config.json").touch()
    assert (names_a_hub_model(weights), names_a_file(weights)) == (kind == "hub", kind == "file")


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (errors.RepositoryNotFoundError, "has no model lab/tiny.*spelling"),
        (errors.GatedRepoError, "gated.*hf auth login"),
        (errors.RevisionNotFoundError, "has no revision 'v2'"),
        (errors.EntryNotFoundError, r"has no config\.json"),
        (
            errors.LocalEntryNotFoundError,
            "could not be downloaded.*hf download lab/tiny --revision v2",
        ),
        (TimeoutError, "could not be downloaded.*Check the network"),
    ],
)
def test_a_failed_download_says_what_to_do(tmp_path, monkeypatch, error, message):
    def fail(*_, **__):
        raise error.__new__(error)

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", fail)
    with pytest.raises(InputError, match=message):
        store(tmp_path, weights="lab/tiny", revision="v2")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("extractor", "name"),
    [("wav2vec2", "facebook/wav2vec2-base-960h"), ("whisper", "openai/whisper-tiny")],
)
def test_every_layer_of_a_real_model_on_real_speech(real_data, tmp_path, extractor, name):
    import transformers

    speech = read_audio(real_data / "read_speech/1188-133604.flac", end_s=3).samples
    speech = speech * np.float32(0.06 / speech.std())  # the level that Whisper is given
    model = transformers.AutoModel.from_pretrained(name).eval()
    theirs = reference(model, speech)
    settings = {"extractor": extractor, "weights": name, "layers": range(1, theirs.shape[1] + 1)}
    quiet = Signal(speech / 50, 16000)
    exact = features(quiet, tmp_path, **settings, precision="float32")
    assert cosines(exact.samples, theirs).min() > 0.9999
    usual = features(quiet, tmp_path, **settings | {"layers": (4,)})
    assert cosines(usual.samples, theirs[:, 3:4]) > 0.99
