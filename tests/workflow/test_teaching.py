"""One system labels a corpus, and another learns from those labels."""

import numpy as np
import pandas as pd
import pytest
from helpers import configured, simulated_rows, write_manifest
from workflows import Study

from breathline import InputError
from breathline.io.events import read_events
from breathline.scoring.events import match_events
from breathline.training.saved import load_model

pytestmark = pytest.mark.xdist_group("teaching")

STUDENT = "results/models/taught/student/fold-0"
TAUGHT = {"recipe": "labelled", "from": {"audio": "voices"}, "system": "teacher", "train": "lab"}
CONFIG = {
    "corpora": {
        "lab": {"manifest": "data/lab.csv", "folds": 1, "shards": 1},
        "voices": {"manifest": "data/voices.csv", "shards": 1},
        "taught": {"derive": TAUGHT, "folds": 1, "shards": 1},
    },
    "features": {"above_floor": {"extractor": "above_floor"}},
    "systems": {
        "teacher": {
            "model": "probe",
            "features": "above_floor",
            "weighted_layers": False,
            "cost": 1,
        },
        "student": {
            **{"model": "breathnet", "features": "above_floor", "marks": ["heard", "music"]},
            **{
                "channels": 16,
                "blocks": 1,
                "hidden": 8,
                "layers": 1,
                "stretch_s": 4,
                "window_s": 1,
            },
            **{"epochs": 12, "batch_size": 2, "learning_rate": 0.01, "augment": ["channel"]},
        },
    },
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Of `voices`, the first has labels of its own, and the second is cut from a longer file."""
    study = Study(tmp_path_factory.mktemp("teaching"))
    study.rows = simulated_rows(study.folder / "data", speakers=10, duration_s=30)
    rows = [
        {key: r[key] for key in ("recording", "speaker", "audio", "events")} for r in study.rows
    ]
    write_manifest(study.folder / "data/lab.csv", rows[:6])
    (study.folder / "data/own.txt").write_text("1\t1.5\tbreath\n")
    voices = [row | {"events": "", "age": "50"} for row in rows[6:]]
    voices[0]["events"], voices[1]["start_s"] = "own.txt", "5"
    write_manifest(study.folder / "data/voices.csv", voices)
    study.configure(CONFIG)
    study.run(f"{STUDENT}/model.json")
    return study


def test_the_teacher_s_labels_are_near_the_truth_and_people_s_are_kept(study):
    folder = study.folder / "results/corpora/taught/source"
    own, *taught = pd.read_csv(folder / "manifest.csv", dtype=str).itertuples()
    assert read_events(folder / own.events).to_numpy().tolist() == [[1, 1.5, "breath"]]
    assert (own.data, taught[0].data, taught[0].age) == ("real", "modelled", "50")
    assert [row.labelled_by for row in taught] == ["teacher"] * 3
    matched = events = 0
    for row, source, start_s in zip(taught, study.rows[7:], (5, 0, 0), strict=True):
        true_s = read_events(study.folder / "data" / source["events"]).end_s - start_s
        found_s = read_events(folder / row.events).query("label == 'breath'").end_s
        matched += len(match_events(true_s, found_s, 0.3))
        events += (true_s > 0).sum() + len(found_s)
    assert 2 * matched / events > 0.7


def test_the_student_has_only_the_marks_that_were_labelled(study):
    assert load_model(study.folder / STUDENT).facts["marks"] == ["heard"]
    predicted = pd.read_parquet(study.folder / STUDENT / "validation.parquet")
    assert "prediction_music" not in predicted
    assert np.all(predicted.prediction_inhalation >= predicted.prediction_heard)
    assert predicted.prediction_heard.max() > 0.5 > predicted.prediction_heard.median()


def test_a_change_to_the_teacher_trains_the_student_again(study):
    assert study.jobs("-n", f"{STUDENT}/model.json") == set()
    systems = CONFIG["systems"] | {"teacher": CONFIG["systems"]["teacher"] | {"cost": 2}}
    study.configure(CONFIG | {"systems": systems})
    planned = study.jobs("-n", f"{STUDENT}/model.json")
    study.configure(CONFIG)
    assert {"models/lab/teacher/fold-0", "models/taught/student/fold-0"} <= planned
    assert not any(job.startswith("features/voices") for job in planned)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"system": "techer"}, r"derive\.system.*techer"),
        ({"train": "labb"}, r"derive\.train.*labb"),
        ({"train": "taught"}, "would have to learn from it first"),
    ],
)
def test_a_labeller_that_cannot_be_had_is_refused(change, message):
    corpora = CONFIG["corpora"] | {"taught": {"derive": TAUGHT | change}}
    with pytest.raises(InputError, match=message):
        configured(**CONFIG | {"corpora": corpora})
