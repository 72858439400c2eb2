from collections import Counter
from pathlib import Path

import pytest

from breathline.corpora.manifest import Row
from breathline.errors import InputError
from breathline.studies.breath_id.classes import class_of, split_breaths
from breathline.studies.breath_id.postures import POSTURES


def corpus(speakers="abcdef", postures=POSTURES, extra=lambda speaker, posture: {}):
    cells = [
        {"recording": f"{s}{p}#{n}", "speaker": s, "posture": p, "source": s + p} | extra(s, p)
        for s in speakers
        for p in postures
        for n in range(10)
    ]
    return [Row(labels, Path(), "manifest.csv") for labels in cells]


def parts(rows, fold=0, folds=5, **settings):
    settings = {"target": "speaker", "protocol": "grouped", "group": None} | settings
    ids = split_breaths(rows, {"folds": folds, "split_seed": 0}, settings, fold)
    return [[row for row in rows if row.id in ids[p]] for p in ("train", "validation", "test")]


def values(rows, column):
    return {row.labels[column] for row in rows}


@pytest.mark.parametrize(("target", "apart"), [("speaker", "source"), ("posture3", "speaker")])
def test_grouped_folds_keep_groups_apart_and_test_each_breath_once(target, apart):
    rows, tested = corpus(), Counter()
    for fold in range(5):
        sides = parts(rows, fold, target=target)
        assert sum(len(values(side, apart)) for side in sides) == len(values(rows, apart))
        assert len({frozenset(class_of(row, target) for row in side) for side in sides}) == 1
        tested.update(row.id for row in sides[2])
    assert tested == Counter(row.id for row in rows)


def test_the_thesis_protocol_tests_a_stratified_fifth_and_validates_on_it():
    train, validation, test = parts(corpus(), folds=1, protocol="thesis")
    assert validation == test
    assert Counter(row.speaker for row in test) == dict.fromkeys("abcdef", 10)
    assert len(train) == 240
    assert values(train, "source") >= values(test, "source")


def test_two_conditions_swap_and_validation_is_the_end_of_the_training_one():
    rows = corpus(postures=("lying", "sitting"))
    folds = [parts(rows, fold, folds=2, group="posture") for fold in range(2)]
    for (train, validation, test), other in zip(folds, folds[::-1], strict=True):
        assert values(train + validation, "posture") == values(other[2], "posture")
        assert len(values(test, "posture")) == 1
        assert {row.id[-1] for row in validation} == {"8", "9"}


def test_a_speaker_with_one_recording_is_never_tested(caplog):
    rows = corpus("ab") + corpus("z", ["lying"])
    assert all("z" not in values(parts(rows, fold)[2], "speaker") for fold in range(5))
    assert "one group: z" in caplog.text


@pytest.mark.parametrize(("named_after", "warns"), [("source", False), ("recording", True)])
def test_without_a_source_column_audio_files_are_kept_apart(named_after, warns, caplog):
    rows = corpus()
    for row in rows:
        row.labels["audio"] = row.labels[named_after]
        del row.labels["source"]
    train, _, test = parts(rows)
    assert values(train, "audio").isdisjoint(values(test, "audio"))
    assert ("`source` column" in caplog.text) == warns


def test_a_given_split_is_followed():
    names = {"lying": "test", "standing": "validation", "sitting": "unlabelled"}
    rows = corpus(extra=lambda _, posture: {"split": names.get(posture, "train")})
    found = [values(side, "posture") for side in parts(rows, folds=1)]
    assert found == [{"low_sitting", "hands_behind_head"}, {"standing"}, {"lying"}]
    with pytest.raises(InputError, match="`speaker` 'a' in the test set and outside"):
        parts(rows, folds=1, target="posture5")


def test_given_folds_are_followed():
    rows = corpus(extra=lambda speaker, _: {"fold": "10" if speaker in "af" else "2"})
    assert values(parts(rows, 1, folds=2, target="posture5")[2], "speaker") == {"a", "f"}


def test_three_postures_merge_the_sitting_and_the_standing_ones():
    merged = {row.labels["posture"]: class_of(row, "posture3") for row in corpus("a")}
    assert list(merged.values()) == ["sitting", "sitting", "standing", "standing", "lying"]


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        (corpus(), {"target": "mood"}, "target: mood.*choose from.*posture"),
        (corpus(), {"group": "day"}, "no `day`"),
        (corpus("a"), {}, "fewer than two classes"),
        (corpus(postures=["lying"]), {}, "no test set"),
        (corpus(postures=["lying", "kneeling"]), {"target": "posture3"}, "'kneeling'"),
        (corpus(extra=lambda s, _: {"x": s} if s < "f" else {}), {"target": "x"}, "'fsitting#0'"),
    ],
)
def test_refusals_name_the_cause(rows, settings, message):
    with pytest.raises(InputError, match=message):
        parts(rows, **settings)


def official(speaker, posture):
    return {"split": {POSTURES[0]: "test", POSTURES[1]: "validation"}.get(posture, "train")}


@pytest.mark.parametrize("protocol", ["grouped", "thesis"])
@pytest.mark.parametrize("folds", [1, 5])
def test_no_protocol_trains_or_validates_on_an_official_test_set(protocol, folds):
    rows, validated = corpus(extra=official), set()
    for fold in range(folds):
        train, validation, test = parts(rows, fold, folds, protocol=protocol)
        assert values(test, "split") == {"test"}
        assert "test" not in values(train + validation, "split")
        validated.add(frozenset(row.id for row in validation))
    assert len(validated) == folds


def test_the_split_column_is_ignored_when_asked():
    settings = {"target": "speaker", "protocol": "grouped", "group": None}
    asked = {"folds": 1, "split_seed": 0, "train_on_test_split": True}
    expected = split_breaths(corpus(), asked, settings, 0)
    assert split_breaths(corpus(extra=official), asked, settings, 0) == expected


def test_an_official_test_set_of_unknown_classes_is_refused():
    rows = corpus(extra=lambda speaker, _: {"split": "test" if speaker == "a" else "train"})
    with pytest.raises(InputError, match="train_on_test_split"):
        parts(rows)


def test_two_folds_of_two_classes_each_test_half(caplog):
    halves = [parts(corpus("ab", POSTURES[:4]), fold, 2)[2] for fold in (0, 1)]
    assert [len(half) for half in halves] == [40, 40]
    assert not values(halves[0], "source") & values(halves[1], "source")
    assert not caplog.text


def test_posture5_takes_any_posture_and_a_row_without_one_has_no_class():
    assert class_of(corpus(postures=["kneeling"])[0], "posture5") == "kneeling"
    assert class_of(Row({}, Path(), ""), "posture3") is None


def test_two_breaths_in_a_group_are_enough_to_validate():
    rows = [row for row in corpus("abc") if row.id[-1] in "01"]
    train, validation, test = parts(rows, folds=1, target="posture5")
    assert len(train) == len(validation) == len(test) == 10
    assert values(validation, "speaker").isdisjoint(values(test, "speaker"))
