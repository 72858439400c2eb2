"""Which folds belong to a model."""

import pytest

from breathline import InputError
from breathline.inference.folders import find_folds
from breathline.io.stored import write_json

SPEAKERS = [f"s{number}" for number in range(12)]


@pytest.fixture(params=["recorded", "version 0.1"])
def train(request, tmp_path):
    def trained(folds, only=None, code="c", **settings):
        for fold in range(folds) if only is None else only:
            heard = [s for place, s in enumerate(SPEAKERS) if place % folds != fold]
            about = {"train_speakers": heard[1:], "validation_speakers": heard[:1], "code": code}
            about |= {"folds": folds} if request.param == "recorded" else {}
            write_json(tmp_path / f"fold-{fold}/model.json", {"about": about, "settings": settings})

    trained.is_recorded = request.param == "recorded"
    return trained


def names(found):
    return [folder.name for folder in found.folders]


def test_all_folds_come_in_the_order_of_their_numbers(train, tmp_path):
    train(12)
    found = find_folds(tmp_path)
    assert (names(found), found.warnings) == ([f"fold-{k}" for k in range(12)], [])


@pytest.mark.parametrize("hidden", [8, 16])
def test_folds_of_an_earlier_training_are_left_out(train, tmp_path, hidden):
    train(6, hidden=8)
    train(2, hidden=hidden)
    found = find_folds(tmp_path)
    assert names(found) == ["fold-0", "fold-1"]
    (warning,) = found.warnings
    assert "fold-2, fold-3, fold-4, fold-5 are left over" in warning
    assert names(find_folds(tmp_path / "fold-4")) == ["fold-4"]


@pytest.mark.parametrize("fold", [0, 1])
def test_a_training_that_is_half_replaced_is_refused(train, tmp_path, fold):
    train(3, hidden=8)
    train(3, only=[fold], hidden=16)
    with pytest.raises(InputError, match="come from different trainings"):
        find_folds(tmp_path)


def test_missing_folds_and_mixed_code_are_told(train, tmp_path):
    train(4, only=[0])
    train(4, only=[2], code="edited")
    said = " ".join(find_folds(tmp_path).warnings)
    assert "different code" in said
    assert ("only 2 of the model's 4 folds" in said) == train.is_recorded
