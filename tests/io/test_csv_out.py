import csv

import numpy as np
import pandas as pd
import pytest

from breathline.io.csv_out import write_csv


def written(path, frame, **options):
    write_csv(path / "a.csv", frame, **options)
    with (path / "a.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("dtype", [object, "string", "category"])
@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t1"])
def test_formulas_stay_text(tmp_path, text, dtype):
    frame = pd.DataFrame({text: pd.Series([text], dtype=dtype)})
    assert written(tmp_path, frame) == [[f"'{text}"], [f"'{text}"]]
    assert frame[text][0] == text


def test_a_line_end_cannot_start_a_cell(tmp_path):
    assert written(tmp_path, pd.DataFrame({"id": ["a\r=1"]})) == [["id"], ["a\n=1"]]


def test_numbers_and_ids_are_untouched(tmp_path):
    frame = pd.DataFrame(
        {
            "id": ["007", "-1.5", "Zoë"],
            "r": [-1 / 3, np.nan, 2],
            "n": pd.array([-123456789, None, 0], dtype="Int64"),
            "mixed": [-2 / 3, None, "NA"],
        }
    )
    assert written(tmp_path, frame)[1:] == [
        ["007", "-0.333333", "-123456789", "-0.666667"],
        ["-1.5", "", "", ""],
        ["Zoë", "2", "0", "NA"],
    ]


def test_more_digits(tmp_path):
    frame = pd.DataFrame({"x": [12345.6789]})
    assert written(tmp_path, frame)[1] == ["12345.7"]
    assert written(tmp_path, frame, digits=8)[1] == ["12345.679"]
    assert written(tmp_path, frame, digits=None)[1] == ["12345.6789"]
