import numpy as np
import pandas as pd
from helpers import ROOT
from lookalikes import write_compare2020
from workflows import Study


def test_the_compare_recipe_and_an_encoder_on_a_look_alike_folder(tmp_path):
    write_compare2020(tmp_path / "data/ComParE2020_Breathing", {"train": 3, "devel": 2, "test": 2})
    study = Study(tmp_path)
    study.configure(
        {
            "corpora": {"ucl": {"shards": 1}, "ucl_folds": {"shards": 1, "folds": 2}},
            "features": {"wav2vec2_small": {"width": 16}},
            "systems": {
                "cnn_lstm": {"filters": [2, 2, 2, 2], "hidden": 4, "epochs": 1},
                "layer_4_with_logmel": {"epochs": 1, "augment": []},
            },
            "tables": {
                "compare2020": {"systems": ["cnn_lstm"], "figures": []},
                "representations": {"train": ["ucl"], "systems": ["layer_4_with_logmel"]},
            },
        }
    )
    overlays = [ROOT / "configs/compare2020.yaml"]
    study.run("compare2020", "compare2020_submission", "representations", overlays=overlays)

    (scored,) = study.table("compare2020").to_dict("records")
    assert scored["recordings"] == 2
    assert -1 < scored["r_pooled"] < 1

    submitted = study.table("compare2020_submission")
    labels = pd.read_csv(tmp_path / "data/ComParE2020_Breathing/lab/labels.csv")
    wanted = labels[labels.filename.str.startswith("test")]
    assert list(submitted) == ["filename", "timeFrame", "prediction"]
    assert submitted.filename.tolist() == wanted.filename.tolist()
    np.testing.assert_allclose(submitted.timeFrame, wanted.timeFrame)
    by_fold = pd.read_parquet(tmp_path / "results/predictions/ucl_folds/cnn_lstm/ucl_folds.parquet")
    at_2_s = by_fold.query("recording == 'test_00' and time_s == 2").prediction
    assert len(at_2_s) == 2
    np.testing.assert_allclose(submitted.prediction[49], at_2_s.mean(), rtol=1e-4)

    (row,) = study.table("representations").to_dict("records")
    assert (row["features"], row["layer"], row["kept_pct"]) == (
        "wav2vec2_small (untrained) + logmel40",
        4,
        50,
    )
    assert np.isfinite(
        [row[k] for k in ("parameters", "ccc", "rmse", "rate_mae", "acc_2bpm", "ber")]
    ).all()
