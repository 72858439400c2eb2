from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from breathline import InputError
from breathline.corpora.manifest import Row
from breathline.corpora.splits import fold_count, split, split_problems


def rows_of(speakers, **columns):
    cells = [{"recording": f"r{i}", "speaker": str(s)} for i, s in enumerate(speakers)]
    for name, values in columns.items():
        for labels, value in zip(cells, values, strict=True):
            labels[name] = value
    return [Row(labels, Path(), "here") for labels in cells]


def corpus(folds=None, seed=0):
    return {"folds": folds, "split_seed": seed}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.integers(0, 30), max_size=60), st.integers(2, 9), st.integers(0, 5))
def test_no_speaker_is_on_two_sides_and_each_is_tested_once(extra, folds, seed):
    rows = rows_of([*range(folds + 2), *extra])
    speaker = {row.id: row.speaker for row in rows}
    tested = []
    for fold in range(folds):
        parts = split(rows, corpus(folds, seed), fold)
        assert parts == split(rows[::-1], corpus(folds, seed), fold)
        assert all(parts.values())
        assert set().union(*parts.values()) == set(speaker)
        for a, b in combinations(parts.values(), 2):
            assert not {speaker[i] for i in a} & {speaker[i] for i in b}
        tested += parts["test"]
    assert sorted(tested) == sorted(speaker)


def test_eight_folds_are_six_one_one_and_one_fold_holds_out_a_fifth():
    assert [len(ids) for ids in split(rows_of(range(40)), corpus(8), 3).values()] == [30, 5, 5]
    assert [len(ids) for ids in split(rows_of(range(25)), corpus(1), 0).values()] == [16, 4, 5]


def test_a_rare_label_reaches_every_part():
    rows = rows_of(range(100), label=["cough"] * 10 + ["other"] * 90)
    for fold in range(5):
        parts = split(rows, corpus(5), fold)
        assert all(ids & {f"r{i}" for i in range(10)} for ids in parts.values())


def test_a_given_split_is_followed_and_unlabelled_rows_are_in_no_part():
    rows = rows_of("abcd", split=["train", "validation", "test", "unlabelled"])
    assert fold_count(rows, corpus()) == 1
    assert split(rows, corpus(), 0) == {"train": {"r0"}, "validation": {"r1"}, "test": {"r2"}}


def test_given_folds_are_followed():
    rows = rows_of("abcdef", fold=["10", "10", "2", "2", "1", "1"])
    assert [split(rows, corpus(), k)["test"] for k in range(3)] == [
        {"r4", "r5"},
        {"r2", "r3"},
        {"r0", "r1"},
    ]


def test_a_given_split_that_leaks_a_speaker_is_refused():
    with pytest.raises(InputError, match="speaker 'a' has both 'train' and 'test'"):
        split(rows_of("abca", split=["train", "train", "test", "test"]), corpus(), 0)


def test_too_few_speakers_are_refused():
    with pytest.raises(InputError, match="2 speaker"):
        split(rows_of("aab"), corpus(), 0)


OFFICIAL = ["train"] * 16 + ["validation"] * 4 + ["test"] * 5


@pytest.mark.parametrize("folds", [None, 1, 2, 5, 10])
def test_an_official_test_set_is_the_test_set_of_every_fold(folds):
    rows = rows_of(range(25), split=OFFICIAL, fold=list("01234") * 5)
    assert fold_count(rows, corpus(folds)) == (folds or 1)
    every = [split(rows, corpus(folds), fold) for fold in range(folds or 1)]
    for parts in every:
        assert parts["test"] == {f"r{i}" for i in range(20, 25)}
        assert parts["train"] | parts["validation"] == {f"r{i}" for i in range(20)}
    validated = [name for parts in every for name in parts["validation"]]
    assert len(validated) == len(set(validated)) == min(4 * len(every), 20)


@pytest.mark.parametrize(("folds", "count"), [(None, 5), (3, 3)])
def test_the_test_split_is_trained_on_only_when_asked(folds, count):
    rows, asked = rows_of(range(25), split=OFFICIAL), corpus(folds) | {"train_on_test_split": True}
    assert fold_count(rows, asked) == count
    for fold in range(count):
        assert split(rows, asked, fold) == split(rows_of(range(25)), corpus(folds), fold)


def test_folds_overrule_a_split_that_has_no_test_rows():
    rows = rows_of(range(20), split=OFFICIAL[:20])
    assert split(rows, corpus(4), 1) == split(rows_of(range(20)), corpus(4), 1)
    for folds in (None, 1):
        assert [len(ids) for ids in split(rows, corpus(folds), 0).values()] == [16, 4, 0]


def test_with_folds_rows_without_a_split_are_trained_on_but_no_test_speaker_is():
    rows = [*rows_of("ab", split=["train", "test"]), *rows_of("abc")[2:]]
    assert split(rows, corpus(2), 0)["test"] == {"r1"}
    with pytest.raises(InputError, match="speaker 'b' is in the `test` split"):
        split([*rows, *rows_of("abcb")[3:]], corpus(2), 0)


def test_the_problems_of_a_manifests_split_are_listed():
    assert split_problems(rows_of("ab")) == []
    assert split_problems(rows_of("aa", split=["train", "unlabelled"])) == []
    assert len(split_problems(rows_of("aa", split=["train", "test"]))) == 1


def test_from_six_folds_on_the_next_fold_validates():
    rows = rows_of(range(30))
    assert split(rows, corpus(6), 1)["validation"] == split(rows, corpus(6), 2)["test"]
    assert [len(ids) for ids in split(rows, corpus(5), 0).values()] == [19, 5, 6]
    assert [len(ids) for ids in split(rows, corpus(2), 0).values()] == [12, 3, 15]


def test_folds_are_those_of_the_first_release():
    parts = split(rows_of(range(20)), corpus(5), 1)
    assert [sorted(parts[name]) for name in ("validation", "test")] == [
        ["r15", "r3", "r7"],
        ["r0", "r10", "r6", "r9"],
    ]


def test_small_corpora():
    assert fold_count(rows_of("aa"), corpus()) == 1
    with pytest.raises(InputError, match="no speaker for test"):
        split(rows_of("abc"), corpus(4), 3)
    with pytest.raises(InputError, match=r"no speaker for validation.*train_on_test_split"):
        split(rows_of("ab", split=["train", "test"]), corpus(), 0)
