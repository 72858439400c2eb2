import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

from breathline.cli import main
from breathline.commands.run import snakemake_command

SOURCE = Path(__file__).parents[2] / "src"


def test_init_keeps_what_is_there(tmp_path, capsys):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/mine.csv").write_text("mine")
    assert main(["init", str(tmp_path)]) == 0
    assert (tmp_path / "data/mine.csv").read_text() == "mine"
    assert (tmp_path / "profiles/slurm/config.yaml").is_file()
    (tmp_path / "config.yaml").write_text("edited")
    assert main(["init", str(tmp_path)]) == 1
    assert "already has a config.yaml" in capsys.readouterr().err
    assert (tmp_path / "config.yaml").read_text() == "edited"


@pytest.mark.parametrize(
    ("arguments", "adds_cores"),
    [
        ([], True),
        (["-n", "--configfile", "a.yaml"], True),
        (["-j4"], False),
        (["-npc", "2"], False),
        (["--cores=2"], False),
        (["--profile", "profiles/slurm"], False),
    ],
)
def test_all_cores_are_used_unless_the_arguments_say_otherwise(arguments, adds_cores):
    command = snakemake_command(arguments)
    assert ("all" in command) == adds_cores
    assert command[len(command) - len(arguments) :] == arguments


def test_run_passes_flags_and_reads_the_folders_config(tmp_path):
    main(["init", str(tmp_path)])

    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "breathline", "run", *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(SOURCE)},
            capture_output=True,
            text=True,
            check=False,
        )

    assert "results/models/read_holdout/my_gru/fold-0" in run("-n", "my_table").stdout
    refused = run("-n", "starter")
    assert refused.returncode == 1
    assert "--configfile configs/starter.yaml" in refused.stderr


def test_progress_takes_the_place_of_the_log_but_not_of_an_error(tmp_path):
    (tmp_path / "config.yaml").write_text("corpora: {bad: {manifest: bad.csv, shards: 1}}")
    (tmp_path / "bad.csv").write_text("recording,speaker,audio\na,a,bad.csv\n")
    targets = [f"results/corpora/{name}/qc.csv" for name in ("read", "bad")]
    small = "corpora={read: {simulate: {speakers: 1, duration_s: 8}}}"

    def printed(target):
        words = ["-m", "breathline", "run", "--progress", target, "-j1", "--config", small]
        environment = os.environ | {"PYTHONPATH": str(SOURCE)}
        done = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, env=environment, text=True, capture_output=True
        )
        return done.stdout + done.stderr

    good, bad = map(printed, targets)
    assert "3 of 3 jobs done" in good
    assert len(good.splitlines()) < 8
    assert "breathline: recording 'a'" in bad


def test_a_dry_run_lists_its_jobs_in_spite_of_progress(tmp_path):
    words = ["-m", "breathline", "run", "--progress", "-n", "results/corpora/read/qc.csv"]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src")}
    done = subprocess.run(
        [sys.executable, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert "rule prepare" in done.stdout + done.stderr
    assert not (tmp_path / "results").exists()
