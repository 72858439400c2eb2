import json
import os

import soundfile
from helpers import write_manifest

from breathline.corpora.splits import shard_of

TABLE = "results/tables/cross_db.csv"
SYSTEMS = ("pause_rule", "lstm", "raw_cnn", "fusion")


def downstream(*systems, folds=(0, 1)):
    jobs = {f"models/mine/{system}/fold-{k}" for system in systems for k in folds}
    jobs |= {
        f"{step}/mine/{s}/mine.parquet"
        for s in systems
        for step in ("predictions", "scores/cross_db")
    }
    return jobs | {"tables/cross_db.csv"}


def after_a_change_to(speaker, folds):
    shard = shard_of(speaker, 2)
    jobs = {
        f"features/mine/{name}/clean/shard-{shard}" for name in ("level", "logmel40", "waveform")
    }
    return (
        jobs
        | {f"corpora/mine/shard-{shard}", "corpora/mine/qc.csv"}
        | downstream(*SYSTEMS, folds=folds)
    )


def held_out_of_fold_0(study):
    about = json.loads((study.folder / "results/models/mine/lstm/fold-1/model.json").read_text())[
        "about"
    ]
    return next(row for row in study.rows if row["speaker"] == about["train_speakers"][0])


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_second_run_does_nothing(built):
    assert "Nothing to be done" in built.run("cross_db")


def test_touching_or_commenting_does_nothing(study):
    edit(study.workflow / "src/breathline/models/raw_cnn.py", "Four convolutions", "4 convolutions")
    edit(
        study.workflow / "src/breathline/training/loop.py", "def fit(", "# A remark.\n\n\ndef fit("
    )
    edit(study.workflow / "workflow_scripts/train.py", "Train one", "Fit one")
    edit(study.workflow / "rules/training.smk", "rule train:", "# A remark.\nrule train:")
    edit(study.workflow / "config.yaml", "corpora:", "# A remark.\ncorpora:")
    write_manifest(study.folder / "my data/manifest.csv", study.rows[::-1])
    for path in [
        *study.workflow.rglob("*"),
        *study.folder.glob("my data/*"),
        *study.folder.glob("results/**/*"),
    ]:
        os.utime(path)
    assert study.jobs("-n", TABLE) == set()


def test_a_code_edit_reruns_its_model_and_one_fold_trains_alone(study):
    edit(study.workflow / "src/breathline/models/raw_cnn.py", "nn.Tanh()", "nn.Sigmoid()")
    assert study.jobs("-n", TABLE) == downstream("raw_cnn", "fusion")
    assert study.jobs("results/models/mine/raw_cnn/fold-1/model.json") == {
        "models/mine/raw_cnn/fold-1"
    }
    assert study.jobs("-n", TABLE) == downstream("raw_cnn", "fusion") - {
        "models/mine/raw_cnn/fold-1"
    }
    # Told to ignore code, Snakemake keeps the older fold 0, and the table has to say so.
    study.run(TABLE, "--rerun-triggers", "mtime")
    table = study.table("cross_db")
    assert table.system[table.mixed_code].tolist() == ["raw_cnn", "fusion"]


def test_a_setting_reruns_only_its_system(study):
    study.config["systems"]["lstm"]["loss"] = "berhu"
    study.configure(study.config | {"threads": 2, "device": "cpu"})
    assert study.jobs("-n", TABLE) == downstream("lstm", "fusion")


def test_a_replaced_file_reruns_its_shard_and_the_folds_that_learn_from_it(study):
    row = held_out_of_fold_0(study)
    path = study.folder / "my data" / row["audio"]
    before = path.stat()
    samples, rate = soundfile.read(path)
    soundfile.write(path, samples[::-1], rate, soundfile.info(path).subtype)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert study.jobs("-n", TABLE) == after_a_change_to(row["speaker"], folds=[1])
    # Trained again all the same, fold 0 keeps its weights, scalers and salient dimensions.
    weights = [
        study.folder / f"results/models/mine/lstm/fold-{k}/weights.safetensors" for k in (0, 1)
    ]
    old = [file.read_bytes() for file in weights]
    study.run(*(f"results/models/mine/lstm/fold-{k}/model.json" for k in (0, 1)), "--force")
    assert [file.read_bytes() == data for file, data in zip(weights, old, strict=True)] == [
        True,
        False,
    ]


def test_a_new_row_reruns_its_shard_and_the_folds_that_learn_from_it(study):
    row = held_out_of_fold_0(study)
    rows = [row | {"recording": "new", "end_s": "10"}, *study.rows]
    write_manifest(study.folder / "my data/manifest.csv", rows)
    assert study.jobs("-n", TABLE) == after_a_change_to(row["speaker"], folds=[1])


def test_a_setting_changed_together_with_a_test_file_is_not_missed(study):
    row = held_out_of_fold_0(study)
    row["end_s"] = "15"
    write_manifest(study.folder / "my data/manifest.csv", study.rows)
    study.config["systems"]["lstm"]["hidden"] = 4
    study.configure(study.config)
    assert study.jobs("-n", TABLE) == after_a_change_to(row["speaker"], [1]) | downstream(
        "lstm", "fusion"
    )
