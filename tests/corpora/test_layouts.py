import numpy as np
import pandas as pd
import pytest
from helpers import simulated_rows
from lookalikes import write_compare2020

from breathline import InputError
from breathline.corpora.belts import row_belt
from breathline.corpora.manifest import read_rows
from breathline.corpora.prepare import prepare
from breathline.corpora.settings import Options


@pytest.mark.parametrize("blank", ["?", ""])
def test_compare2020(tmp_path, blank):
    belts = write_compare2020(tmp_path, {"train": 1, "devel": 1, "test": 1}, blank)
    rows = read_rows({"layout": "compare2020", "path": str(tmp_path)})
    assert {r.id: r.labels["split"] for r in rows} == {
        "train_00": "train",
        "devel_00": "test",
        "test_00": "unlabelled",
    }
    read = row_belt(rows[0])
    assert (read.rate, read.start_s, len(read)) == (25, 0.04, 500)
    np.testing.assert_allclose(read.samples, belts["devel_00.wav"].at(read.times, hold=True))
    test, _ = prepare(rows[1], Options())
    assert np.isnan(test.belt.samples).all()


def test_after_cardio(tmp_path):
    (made,) = simulated_rows(tmp_path, speakers=1, duration_s=20)
    belt = pd.read_csv(tmp_path / made["belt"])
    times = np.arange(400) / 20
    vernier = pd.DataFrame(
        {
            "Data Set 1:Time(s)": 1712345678.25 + times,
            "Data Set 1:Force(N)": np.interp(times, belt.time_s, belt.chest),
            "Data Set 1:Respiration Rate(bpm)": np.where(times % 10 == 0, 14, np.nan),
            "time": times,
        }
    )
    names = ["d01_P01_6_0_clip_1", "d02_P01_8_0_clip_3", "d02_P02_7_1_clip_2_1"]
    for folder in ("audio", "respiration_belt"):
        (tmp_path / folder).mkdir()
    for name in names:
        (tmp_path / f"audio/{name}.wav").symlink_to(tmp_path / made["audio"])
        vernier.to_csv(tmp_path / f"respiration_belt/{name}.csv", index=False)
    corpus = {"layout": "after_cardio", "path": str(tmp_path)}
    rows = read_rows(corpus)
    assert [(r.speaker, r.labels["activity"]) for r in rows] == [
        ("P01", "read"),
        ("P01", "spontaneous"),
        ("P02", "breathing"),
    ]
    assert [r.id for r in read_rows(corpus | {"exclude": {"activity": ["breathing"]}})] == names[:2]
    assert [r.id for r in read_rows(corpus | {"where": {"day": ["d02"]}})] == names[1:]
    read = row_belt(rows[0])
    assert (read.rate, read.start_s) == pytest.approx((20, 0))
    np.testing.assert_allclose(read.samples, vernier["Data Set 1:Force(N)"], atol=1e-4)


@pytest.mark.parametrize("layout", ["compare2020", "after_cardio"])
def test_the_wrong_folder_is_named(tmp_path, layout):
    with pytest.raises(InputError, match="Point `path`"):
        read_rows({"layout": layout, "path": str(tmp_path)})
