"""What jobs ask a cluster for. No GPU is needed, and none is run."""

import os
import re
import subprocess

import pytest
from helpers import ROOT
from workflows import Study

from breathline.planning.search_path import package_alone

CONFIG = {
    "corpora": {"read": {"folds": 1}},
    "tables": {"t": {"train": ["read"], "systems": ["pause_rule", "layer_4"], "figures": []}},
}


def asked(printed, beside="slurm_partition"):
    """For each job's log: its GPUs and one other resource."""
    found = {}
    for log, resources in re.findall(
        r"log: results/logs/(\S+)\.log.*?resources: ([^\n]*)", printed, re.S
    ):
        named = dict(re.findall(r"(\w+)=([^,]+)", resources))
        found[log] = named.get("gpu"), named.get(beside)
    return found


@pytest.mark.parametrize(
    ("key", "usual", "stages"),
    [("gpus", "cpu", ["features", "models", "predictions"]), ("train_gpus", None, ["models"])],
)
def test_gpu_and_partition_follow_the_job(tmp_path, key, usual, stages):
    study = Study(tmp_path)
    study.configure(CONFIG | {key: 2, "gpu_partition": "fast"})
    default = ["--default-resources", f"slurm_partition={usual}"] if usual else []
    jobs = asked(study.run("-n", "t", *default))
    on_gpu = sorted(log for log, request in jobs.items() if request == ("2", "fast"))
    assert sorted({log.split("/")[0] for log in on_gpu}) == stages
    assert not any("pause_rule" in log or "level" in log for log in on_gpu)
    assert {jobs[log] for log in jobs if log not in on_gpu} == {(None, usual)}


@pytest.mark.parametrize(
    ("words", "stages"),
    [
        (["--config", "gpu_model=a100"], ["features", "models", "predictions"]),
        (["--config", "gpu_model=a100", "train_gpus=1"], ["models"]),
        (["--set-resources", "train:gpu_model=a100"], ["models"]),
    ],
)
def test_only_a_job_with_a_network_names_a_type_of_gpu(tmp_path, words, stages):
    study = Study(tmp_path)
    study.configure(CONFIG)
    jobs = asked(study.run("-n", "t", *words), "gpu_model")
    on_gpu = [log for log, request in jobs.items() if request != (None, None)]
    assert {jobs[log] for log in on_gpu} == {("1", "a100")}
    assert sorted({log.split("/")[0] for log in on_gpu}) == stages
    assert not any("pause_rule" in log or "level" in log for log in on_gpu)


@pytest.mark.skipif(
    not os.environ.get("BREATHLINE_TEST_SLURM"),
    reason="needs the one-node SLURM that .ci/run starts",
)
def test_slurm_is_asked_for_a_gpu_for_a_users_network_alone(tmp_path):
    (tmp_path / "gru.py").write_text((ROOT / "tests/plugins/released_gru.py").read_text())
    study = Study(tmp_path)
    study.configure(
        {
            "corpora": {"read": {"simulate": {"speakers": 3, "duration_s": 12}, "folds": 1}},
            "systems": {"gru": {"model": "./gru.py", "hidden": 4, "epochs": 1, "stretch_s": 4}},
        }
    )
    study.run("results/features/read/logmel40/clean/shard-0/index.parquet")
    printed = study.run(
        *(f"results/models/read/{name}/fold-0/model.json" for name in ("gru", "pause_rule")),
        *("--profile", ROOT / "profiles/slurm", "--slurm-no-account", "--jobs", "2"),
        *("--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "3"),
        *("--seconds-between-status-checks", "1", "--config", "gpus=1", "gpu_partition=gpu"),
    )
    requests = {}
    for number, log in re.findall(r"submitted with SLURM jobid (\d+) \(log: (\S+)\)", printed):
        shown = subprocess.check_output(["scontrol", "show", "job", number], text=True)
        requests[log.split("/")[-2]] = re.search(r"Partition=(\S+)", shown)[1], "gpu:1" in shown
    assert requests.pop("read_gru_0") == ("gpu", True)
    assert list(requests.values()) == [("test", False)] * 2  # the rule's features, and its fold
    log = (tmp_path / "results/logs/models/read/gru/fold-0.log").read_text()
    assert "device: cpu" in log
    assert "given a GPU that torch does not find" in log


def test_an_installed_package_goes_on_a_jobs_path_without_its_neighbours(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("breathline", "numpy"):
        (tmp_path / "site-packages" / name).mkdir(parents=True)
    (tmp_path / "site-packages/breathline/__init__.py").touch()
    for _ in range(2):
        folder = package_alone(tmp_path / "site-packages/breathline")
    assert [path.name for path in folder.iterdir()] == ["breathline"]
    assert (folder / "breathline/__init__.py").is_file()
