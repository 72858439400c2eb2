import re
import shutil

import pytest
import yaml
from helpers import ROOT, configured
from workflows import Study

from breathline import InputError, InputWarning
from breathline.planning.layers import merged
from breathline.planning.plan import Plan, load_config


def test_another_manifest_starts_afresh_and_says_what_it_drops():
    first = {"corpora": {"a": {"manifest": "a.csv", "folds": 5}}}
    with pytest.warns(InputWarning, match="earlier folds no longer"):
        config = merged([first, {"corpora": {"a": {"manifest": "b.csv"}}}])
    assert config["corpora"]["a"] == {"manifest": "b.csv"}
    assert merged([first, {"corpora": {"a": {"manifest": "a.csv"}}}])["corpora"]["a"]["folds"] == 5


def test_config_files_and_the_command_line_are_laid_one_by_one(tmp_path):
    paper = tmp_path / "paper.yaml"
    paper.write_text(
        yaml.safe_dump({"corpora": {"read": {"folds": 4}, "conversational": {"folds": 4}}})
    )
    study = Study(tmp_path)
    study.configure(
        {"corpora": {"read": {"derive": {"recipe": "mix", "from": {"speech": "conversational"}}}}}
    )
    printed = study.run(
        *("-n", "results/tables/cross_db.csv", "--config", "warm_start=false"),
        "corpora={conversational: {folds: 3, simulate: {duration_s: 20.5}}}",
        "systems={lstm: {grid: {hidden: [8]}}, fusion: {calibrate: false}}",
        "tables={bands: null}",
        overlays=[paper],
    )
    for corpus, folds in (("read", 5), ("conversational", 3)):
        assert f"{corpus}/lstm_hidden-8/fold-{folds - 1}" in printed
        assert f"{corpus}/lstm_hidden-8/fold-{folds}" not in printed


def test_text_becomes_the_type_of_its_key_but_ids_stay_text():
    corpus = {"folds": "3", "belt_sign": "-1", "where": {"speaker": ["007"]}}
    config = configured(corpora={"read": corpus}, systems={"raw_cnn": {"filters": list("1234")}})
    assert [config.corpora["read"][key] for key in corpus] == [3, -1, {"speaker": ["007"]}]
    assert config.systems["raw_cnn"]["filters"] == [1, 2, 3, 4]


def test_each_task_may_train_on_its_own_corpus():
    def cells(train):
        table = {
            "kind": "joint",
            "train": train,
            "test": ["read_holdout"],
            "systems": ["c", "lstm"],
        }
        config = configured(
            features={"logmel64": {"extractor": "logmel"}},
            systems={"c": {"model": "loudness"}},
            tables={"t": table},
        )
        return [cell[:2] for cell in Plan(config, ROOT / "workflow_scripts").cells("t")]

    train = {"cough": ["conversational"], "breathing": ["read"]}
    assert cells(train) == [("conversational", "c"), ("read", "lstm")]
    with pytest.raises(InputError, match="list a corpus under `breathing`"):
        cells({"cough": ["read"]})


def test_the_manuals_configs_are_valid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "src/breathline/commands/study_template/gru.py", tmp_path)
    pages = [
        (ROOT / "docs" / name).read_text() for name in ("tutorial.md", "config.md", "your-data.md")
    ]
    layers = [
        yaml.safe_load(text)
        for page in pages
        for text in re.findall(r"```yaml\n(.*?)```", page, re.S)
    ]
    systems = {name for layer in layers for name in load_config(ROOT, layer).systems}
    assert {"gru_hidden-64", "sweep_hidden-8_loss-mse", "sweep_hidden-16_loss-mae"} <= systems


def test_an_edit_to_a_bids_sidecar_prepares_its_belt_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.csv").write_text("recording,speaker,audio,belt\na,a,a.wav,sub-1_physio.tsv.gz\n")
    for name in ("a.wav", "sub-1_physio.tsv.gz"):
        (tmp_path / name).touch()

    def job(rate):
        (tmp_path / "physio.json").write_text(f'{{"SamplingFrequency": {rate}}}')
        config = configured(corpora={"m": {"manifest": "m.csv", "shards": 1}})
        return Plan(config, ROOT / "workflow_scripts").step("prepare", corpus="m", shard=0).job

    assert job(50) == job(50) != job(25)


def test_a_table_knows_the_sources_of_its_derived_corpora():
    mixed = {"derive": {"recipe": "mix", "from": {"speech": "read"}}}
    config = configured(
        corpora={"read": {"speaker_ids": "own"}, "mixed": mixed},
        tables={"t": {"train": ["conversational"], "test": ["mixed"], "systems": ["lstm"]}},
    )
    job = Plan(config, ROOT / "workflow_scripts").step("table", table="t").job
    assert job["corpora"]["read"]["speaker_ids"] == "own"
