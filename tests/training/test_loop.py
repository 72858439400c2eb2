import numpy as np
import pytest
import torch

from breathline import InputError
from breathline.errors import TrainingError
from breathline.training import loop
from breathline.training.fold import Fold
from breathline.training.saved import SavedModel, load_model, save_model

X = np.random.default_rng(0).standard_normal((64, 3)).astype(np.float32)
Y = X @ np.array([[1], [-2], [0.5]], dtype=np.float32)


def network():
    nn = torch.nn
    return nn.Sequential(nn.Linear(3, 8), nn.BatchNorm1d(8), nn.Dropout(0.2), nn.Linear(8, 1))


def fit(folder=None, die_in=None, validation=Y, seed=0, **settings):
    epochs = []

    def batches(rng):
        epochs.append(1)
        if len(epochs) == die_in:
            raise KeyboardInterrupt
        return [((X[rows],), Y[rows]) for rows in rng.permutation(64).reshape(4, 16)]

    fold = Fold(
        {"epochs": 6, "learning_rate": 0.03} | settings, [], [], seed=seed, checkpoints=folder
    )
    fitted = loop.fit(network, batches, lambda: [((X,), validation)], torch.nn.MSELoss(), fold)
    return fitted, len(epochs)


def same(a, b):
    return all(np.array_equal(a.arrays[name], b.arrays[name]) for name in a.arrays)


def test_it_learns_and_follows_its_seed():
    first, again, other = fit()[0], fit()[0], fit(seed=1)[0]
    assert first.history[-1]["validation_loss"] < 0.1 * Y.var()
    assert same(first, again)
    assert not same(first, other)


@pytest.mark.parametrize("optimizer", list(loop._OPTIMIZERS))
def test_a_resumed_run_ends_as_an_unbroken_one(tmp_path, optimizer):
    settings = {"optimizer": optimizer, "schedule": "cosine"}
    with pytest.raises(KeyboardInterrupt):
        fit(tmp_path, die_in=4, **settings)
    resumed, epochs_run = fit(tmp_path, **settings)
    unbroken, _ = fit(**settings)
    assert epochs_run == 3
    assert resumed.history == unbroken.history
    assert same(resumed, unbroken)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data[:-8] + b"12345678",
        lambda data: data.replace(b'learning_rate\\": 0.0', b'learning_rate\\": 0.1', 1),
        lambda data: data.replace(b"best/0.bias", b"best/1.bian"),
    ],
    ids=["weights", "history", "names"],
)
def test_a_damaged_checkpoint_is_not_resumed_from(tmp_path, change):
    unbroken, _ = fit(tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(change(path.read_bytes()))
    again, epochs_run = fit(tmp_path)
    assert epochs_run == 6
    assert same(again, unbroken)


def test_a_newer_checkpoint_is_refused_and_kept(tmp_path):
    fit(tmp_path)
    (path,) = tmp_path.iterdir()
    newer = path.read_bytes().replace(b'"format_version":"1"', b'"format_version":"9"')
    path.write_bytes(newer)
    with pytest.raises(InputError, match=f"{path.name} has format version 9"):
        fit(tmp_path)
    assert path.read_bytes() == newer


def test_early_stopping_keeps_the_best_epoch():
    fitted, _ = fit(validation=-Y, epochs=50, patience=3)
    losses = [row["validation_loss"] for row in fitted.history]
    assert len(losses) == np.argmin(losses) + 1 + 3
    kept = loop.infer(loop.restore(network(), fitted.arrays), X)
    assert np.mean((kept + Y) ** 2) == pytest.approx(min(losses), rel=1e-5)


def test_the_last_epoch_can_be_kept_though_it_is_not_the_best(tmp_path):
    settings = {"validation": -Y, "keep_epoch": "last"}
    fitted, _ = fit(tmp_path, **settings)
    losses = [row["validation_loss"] for row in fitted.history]
    kept = loop.infer(loop.restore(network(), fitted.arrays), X)
    assert min(losses) < 0.9 * losses[-1]
    assert np.mean((kept + Y) ** 2) == pytest.approx(losses[-1], rel=1e-5)
    resumed, epochs_run = fit(tmp_path, **settings)
    assert epochs_run == 0
    assert same(resumed, fitted)


def test_the_rate_halves_on_a_plateau_after_its_cooldown():
    plateau = {"plateau_patience": 2, "plateau_cooldown": 1, "plateau_steps": 2}
    fitted, _ = fit(validation=-Y, epochs=10, schedule="plateau", learning_rate=0.01, **plateau)
    assert [0.01 / row["learning_rate"] for row in fitted.history] == [1, 1, 1, 2, 2, 2, 4, 4, 4, 4]


def test_a_loss_that_turns_nan_says_why():
    with pytest.raises(TrainingError, match=r"NaN or infinite in epoch 1.*learning_rate"):
        fit(optimizer="sgd", learning_rate=1e20, clip_norm=0)


def test_a_broken_off_training_leaves_the_callers_arithmetic_as_it_was():
    with pytest.raises(KeyboardInterrupt):
        fit(die_in=2)
    assert np.finfo(float).tiny / 2 > 0


def test_an_absent_device_is_named(monkeypatch):
    monkeypatch.setattr("breathline.hardware.wanted_device", lambda: "abacus")
    with pytest.raises(InputError, match="device: abacus"):
        loop.device()


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("weights.safetensors", lambda data: data[:-1] + b"x", "checksum"),
        ("model.json", lambda data: data[:40], "damaged"),
        ("model.json", lambda data: data.replace(b'version": 1', b'version": 99'), "version 99"),
    ],
)
def test_a_spoilt_model_is_refused_by_name(tmp_path, name, change, message):
    save_model(SavedModel(arrays={"w": X}, settings={}, folder=tmp_path))
    np.testing.assert_array_equal(load_model(tmp_path).arrays["w"], X)
    (tmp_path / name).write_bytes(change((tmp_path / name).read_bytes()))
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        load_model(tmp_path)


@pytest.mark.parametrize("optimizer", ["sgd_plain", "adamw"])
def test_weight_decay_shrinks_the_weights_by_the_textbook_factor(optimizer):
    def ones():
        layer = torch.nn.Linear(1, 1, bias=False)
        torch.nn.init.ones_(layer.weight)
        return layer

    silent = [((np.zeros((1, 1), "f4"),), np.zeros((1, 1), "f4"))]  # so that the loss has no slope
    settings = {"epochs": 1, "optimizer": optimizer, "learning_rate": 0.1, "weight_decay": 0.5}
    fitted = loop.fit(
        ones, lambda _: silent * 3, lambda: silent, torch.nn.MSELoss(), Fold(settings, [], [])
    )
    assert fitted.arrays["weight"].item() == pytest.approx((1 - 0.1 * 0.5) ** 3)
