import math

import pytest

from breathline.corpora.lung_values import problems, value


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ({"fvc": "3200"}, ["fvc is 3200", "write 3.2"]),
        ({"fev1": "85"}, ["fev1 is 85", "per cent of predicted"]),
        ({"fvc": "0"}, ["fvc is 0", "leave the cell empty"]),
        ({"fvc": "-99", "fev1": "2"}, ["fvc is -99"]),
        ({"fvc": "3.2 L"}, ["'3.2 L' is not a number"]),
        ({"fvc": "inf"}, ["'inf'"]),
        ({"fvc": "2.5", "fev1": "3,1"}, ["fev1 (3,1) is above fvc (2.5)", "swapped"]),
        ({"fvc": "2.5", "fev1": "2100"}, ["write 2.1"]),
        ({"fev1_fvc": "1.2"}, ["fev1_fvc is 1.2"]),
        ({"fev1/fvc": "104"}, ["fev1/fvc is 104"]),
        ({"fev1/fvc": "low"}, ["'low'"]),
    ],
)
def test_an_impossible_value_is_named_once_with_its_row(labels, words):
    [message] = problems([("m.csv, row 2", {"fvc": "3"}), ("m.csv, row 3", labels)])
    assert message.startswith("m.csv, row 3: ")
    assert [word for word in words if word not in message] == []


def test_possible_and_missing_values_pass():
    rows = [
        {"fvc": "3,20", "fev1": "3.2", "fev1_fvc": "100"},
        {"fvc": "", "fev1": "NA", "fev1/fvc": "75 %"},
        {"age": "3200"},
    ]
    assert problems(("here", row) for row in rows) == []


@pytest.mark.parametrize("column", ["fev1_fvc", "fev1/fvc"])
def test_the_ratio_is_a_fraction_however_it_is_given(column):
    for labels in [{"fev1_fvc": "0.75"}, {"fev1/fvc": "75%"}, {"fev1": "3", "fvc": "4"}]:
        assert value(labels, column) == 0.75
    assert math.isnan(value({"fvc": "4"}, column))
