"""The target `analyze` against the command of that name."""

import os

import pandas as pd
import pytest
from analysis.labelling import save
from helpers import ROOT, simulated_rows
from workflows import Study

import breathline
from breathline import InputError, read_audio
from breathline.cli import main
from breathline.io.audio import write_audio
from breathline.planning.plan import load_config

MANIFEST = "audio,speaker,date\n" + "".join(
    f"{name},P{number % 2},2026-01-0{number + 1}\n"
    for number, name in enumerate(["a/x.wav", "b/x.wav", "gone.wav", "c/x.wav", "y.wav"])
)


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (row,) = simulated_rows(tmp_path / "source", "conversational", speakers=1, duration_s=30)
    audio = read_audio(tmp_path / "source" / row["audio"])
    for start_s, name in enumerate(["a/x.wav", "b/x.wav", "c/x.wav", "y.wav"]):
        write_audio(name, audio.crop(start_s))
    (tmp_path / "calls.csv").write_text(MANIFEST)
    study = Study(tmp_path)
    study.configure({"analyze": {"manifest": "calls.csv", "shards": 2}})
    return study


def assert_as_the_command(study):
    def contents(out):
        files = [path for path in out.rglob("*") if path.is_file()]
        return {path.relative_to(out): path.read_bytes() for path in files}

    assert main(["analyze", "calls.csv", "--out", "direct"]) == 1
    assert contents(study.folder / "results/analysis") == contents(study.folder / "direct")
    assert pd.read_csv("direct/summary.csv").breaths_per_min.count() == 4
    assert (study.folder / "direct/trends/P1.html").exists()


def test_shards_give_what_the_command_gives_and_follow_changes(study):
    assert "1 row(s) failed" in study.run("analyze")
    assert_as_the_command(study)
    (study.folder / "calls.csv").write_text(MANIFEST.replace("01-02", "03-02"))
    assert len(study.jobs("analyze", "-n")) == 2  # a report names its date
    (study.folder / "calls.csv").write_text(MANIFEST.replace(",date", ",date,sex"))
    assert study.jobs("analyze", "-n") == {"analysis/summary.csv"}
    write_audio("y.wav", read_audio("a/x.wav"))
    assert len(study.jobs("analyze", "-n")) == 2


def test_shards_take_corrections_from_a_folder_and_then_rest(study):
    (study.folder / "saved").mkdir()
    found = breathline.analyze("y.wav")
    save(study.folder / "saved/y.corrected.TextGrid", found, found.events[1:], [(0, 10)])
    settings = {"manifest": "calls.csv", "shards": 2, "events": "saved", "report": False}
    study.configure({"analyze": settings})
    study.run("analyze")
    table = pd.read_csv("results/analysis/summary.csv")
    assert table[table.corrected.eq(True)].breaths.tolist() == [found.summary["breaths"] - 1]
    assert study.jobs("analyze", "-n") == set()
    save(study.folder / "saved/y.corrected.TextGrid", found, reviewed=[(0, 20)])
    assert len(study.jobs("analyze", "-n")) > 1


@pytest.mark.skipif(not os.getenv("BREATHLINE_TEST_SLURM"), reason="needs `.ci/slurm start`")
def test_slurm_gives_the_same(study):
    printed = study.run(
        *("analyze", "--profile", ROOT / "profiles/slurm", "--slurm-no-account", "--jobs", "2"),
        *("--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "3"),
        *("--seconds-between-status-checks", "1"),
    )
    assert "submitted with SLURM jobid" in printed
    assert_as_the_command(study)


def test_its_settings_are_checked_and_laid_over_one_another():
    first = {"analyze": {"manifest": "a.csv"}}
    settings = load_config(ROOT, first, {"analyze": {"shards": "3", "report": "false"}}).analyze
    assert (settings["manifest"], settings["shards"], settings["report"]) == ("a.csv", 3, False)
    with pytest.raises(InputError, match="Did you mean 'shards'"):
        load_config(ROOT, first, {"analyze": {"shard": 3}})
    with pytest.raises(InputError, match="name the recordings"):
        load_config(ROOT, {"analyze": "a.csv"})
