"""An output folder is shared with people and with other runs. Nothing of theirs is lost."""

import json
import os
import subprocess
import sys
import threading
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT

import breathline
from breathline import InputError, InputWarning
from breathline.analysis import batch, recording
from breathline.analysis.sources import Source, find_sources
from breathline.cli import main
from breathline.corpora.manifest import read_rows
from breathline.io.audio import write_audio
from breathline.io.locks import locked

MANIFEST = "audio,speaker,date\ntalk.wav,{},2026-01-01\n"


@pytest.fixture(autouse=True)
def _here(talk, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_audio("talk.wav", talk.audio.crop(0, 15))
    Path("calls.csv").write_text(MANIFEST.format("Ann"))


def analyze(*words, named="calls.csv"):
    return main(["analyze", named, "--out", "out", "--no-audio", *words])


def listed(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def edit(path, old, new):
    assert old in Path(path).read_text()
    Path(path).write_text(Path(path).read_text().replace(old, new, 1))
    return Path(path).read_bytes()


@pytest.mark.parametrize("exists", [False, True])
def test_two_runs_that_chose_one_name_get_a_folder_each(talk, monkeypatch, exists):
    for length_s, name in enumerate(["a/x.wav", "b/x.wav"], 1):
        write_audio(name, talk.audio.crop(0, length_s))
    if exists:
        Path("out/x").mkdir(parents=True)
    both_have_chosen, analyze_all = threading.Barrier(2, timeout=60), batch.analyze_all
    monkeypatch.setattr(
        batch, "analyze_all", lambda *a: (both_have_chosen.wait(), analyze_all(*a))[1]
    )
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda name: analyze(named=name), ["a/x.wav", "b/x.wav"])) == [0, 0]
    assert listed("out") == ["x", "x-2"]
    lengths_s = set()
    for folder in Path("out").iterdir():
        summary = json.loads((folder / "summary.json").read_text())
        assert len(pd.read_csv(folder / "breathing.csv")) == 25 * summary["duration_s"]
        assert listed(folder) == sorted(summary["files"])
        lengths_s.add(summary["duration_s"])
    assert lengths_s == {1, 2}


def test_a_lock_admits_one_at_a_time_and_leaves_nothing(tmp_path):
    inside, most = [], []

    def enter(_):
        with locked(tmp_path / "a.lock"):
            inside.append(1)
            time.sleep(0.002)
            most.append(len(inside))
            inside.pop()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(enter, range(60)))
    assert most == [1] * 60
    assert not (tmp_path / "a.lock").exists()


@pytest.mark.parametrize("options", [(), ("--resume",)])
def test_a_corrected_textgrid_stays_and_ours_goes_beside_it(capsys, options):
    analyze()
    ours = Path("out/talk/events.TextGrid").read_bytes()
    theirs = edit("out/talk/events.TextGrid", 'text = "breath"', 'text = "sigh"')
    for _ in range(2):
        assert analyze(*options) == 0
    assert Path("out/talk/events.TextGrid").read_bytes() == theirs
    assert Path("out/talk/events.new.TextGrid").read_bytes() == ours
    assert len(listed("out/talk")) == 7
    assert "events.TextGrid was changed by hand" in capsys.readouterr().err


def test_deleting_the_last_event_is_a_correction_too():
    analyze()
    rows = Path("out/talk/events.csv").read_text().splitlines(keepends=True)
    Path("out/talk/events.csv").write_text("".join(rows[:-1]))
    analyze("--resume")
    assert Path("out/talk/events.csv").read_text() == "".join(rows[:-1])
    assert Path("out/talk/events.new.csv").read_text() == "".join(rows)


@pytest.mark.parametrize("size", [0, len("kind,start_s,end_s,score\n"), 40])
def test_an_empty_or_cut_off_file_is_not_done(size):
    analyze()
    before, whole = listed("out/talk"), Path("out/talk/events.csv").read_bytes()
    Path("out/talk/events.csv").write_bytes(whole[:size])
    assert analyze("--resume") == 0
    assert (listed("out/talk"), Path("out/talk/events.csv").read_bytes()) == (before, whole)


def test_an_edited_summary_is_set_aside_and_its_ledger_leads_nowhere_else():
    analyze()
    summary = json.loads(Path("out/talk/summary.json").read_text())
    Path("precious.csv").write_bytes(Path("out/talk/events.csv").read_bytes())
    summary["files"]["../../precious.csv"] = summary["files"]["events.csv"]
    Path("out/talk/summary.json").write_text(json.dumps(summary | {"breaths": 999}))
    analyze("--resume")
    assert json.loads(Path("out/talk/summary.edited.json").read_text())["breaths"] == 999
    assert pd.read_csv("out/summary.csv").breaths[0] == summary["breaths"]
    assert Path("precious.csv").exists()


def test_resume_does_it_again_after_a_change_to_breathline(capsys, monkeypatch):
    analyze()
    monkeypatch.setattr(recording, "_code_digest", lambda: "of a later version")
    analyze("--resume")
    assert "already done" not in capsys.readouterr().out


def test_a_table_and_a_page_that_are_not_ours_stay():
    Path("out/trends").mkdir(parents=True)
    for name in ("out/summary.csv", "out/trends/Ann.html"):
        Path(name).write_text("my own work")
    with pytest.warns(InputWarning, match="is not breathline's"):
        assert [analyze(), analyze()] == [1, 1]
    assert (
        Path("out/summary.csv").read_text()
        == Path("out/trends/Ann.html").read_text()
        == "my own work"
    )
    assert pd.read_csv("out/summary.new.csv").speaker.tolist() == ["Ann"]
    assert listed("out/trends") == ["Ann.html", "Ann.new.html"]
    Path("out/summary.csv").unlink()
    with pytest.warns(InputWarning, match="Ann.html"):
        assert analyze() == 0
    assert listed("out") == [".breathline.json", "index.html", "summary.csv", "talk", "trends"]


def test_a_note_in_our_table_stays():
    analyze()
    theirs = edit("out/summary.csv", "Ann", "Ann (had a cold)")
    with pytest.warns(InputWarning, match="summary.new.csv"):
        analyze()
    assert Path("out/summary.csv").read_bytes() == theirs


def test_a_renamed_speakers_page_goes_and_another_manifests_stays(talk):
    write_audio("other.wav", talk.audio.crop(0, 2))
    Path("more.csv").write_text("audio,speaker,date\nother.wav,Cy,2026-01-01\n")
    analyze(named="more.csv")
    analyze()
    analyze(named="talk.wav")
    assert listed("out/trends") == ["Ann.html", "Cy.html"]
    Path("calls.csv").write_text(MANIFEST.format("Bo"))
    analyze()
    assert listed("out/trends") == ["Bo.html", "Cy.html"]
    Path("renamed.csv").write_text(MANIFEST.format("Di"))
    analyze(named="renamed.csv")
    assert listed("out/trends") == ["Cy.html", "Di.html"]


def test_save_keeps_what_it_did_not_write():
    found = breathline.analyze("talk.wav")
    Path("mine").mkdir()
    for name in ("mine/events.csv", "mine/report.html"):
        Path(name).write_text("my own work")
    with pytest.warns(InputWarning, match="events.new.csv"):
        found.save("mine", report=False)
    assert (
        Path("mine/events.csv").read_text() == Path("mine/report.html").read_text() == "my own work"
    )
    Path("summary.json").write_text('{"my": "own"}')
    with pytest.raises(InputError, match=r"summary\.json is not breathline's"):
        found.save(".")
    assert not Path("events.csv").exists()


def test_our_report_stays_while_it_is_true_and_holds_no_unwanted_sound():
    found = breathline.analyze("talk.wav")
    found.save("out")
    found.save("out", report=False)
    assert "report.html" in listed("out")
    found.save("out", report=False, audio=False)
    assert "report.html" not in listed("out")


@pytest.mark.parametrize("is_corrected", [False, True])
@pytest.mark.parametrize("release", ["61faf69", "5f6d24e"])
def test_the_folder_of_a_release_is_taken_over(release, is_corrected):
    zipfile.ZipFile(Path(__file__).with_name("released_outputs.zip")).extractall()
    Path(release).rename("out")
    before, table = listed("out/talk"), Path("out/summary.csv").read_bytes()
    was = json.loads(Path("out/talk/summary.json").read_text())["source_id"]
    edit("out/talk/summary.json", was, Source(Path("talk.wav")).id)  # as if it were made here
    theirs = is_corrected and edit("out/talk/events.TextGrid", 'text = "breath"', 'text = "sigh"')
    Path("calls.csv").write_text(MANIFEST.format("Bo"))
    with pytest.warns(InputWarning, match="summary.old.csv"):
        assert analyze("--resume") == 0
    assert Path("out/summary.old.csv").read_bytes() == table
    assert pd.read_csv("out/summary.csv")[["folder", "duration_s"]].values.tolist() == [
        ["talk", 15]
    ]
    assert listed("out/trends") == ["Bo.html"]
    if is_corrected:
        assert Path("out/talk/events.TextGrid").read_bytes() == theirs
    else:
        assert listed("out/talk") == sorted([*before, "breaths.csv"])
        assert pd.read_csv("out/talk/events.csv").end_s.max() <= 15


def test_what_a_search_leaves_out_is_said(talk, monkeypatch):
    for name in ("in/a.wav", "in/locked/b.wav", "elsewhere/c.wav"):
        write_audio(name, talk.audio.crop(0, 1))
    Path("in/linked").symlink_to(Path("elsewhere").resolve())
    Path("in/loop").symlink_to(Path("in").resolve())
    Path("in/memo.m4b").write_bytes(Path("in/a.wav").read_bytes())
    Path("in/a.rttm").write_text("SPEAKER a 1 0 1 <NA> <NA> A <NA> <NA>\n")
    scandir = os.scandir

    def refusing(path):  # root may read any folder
        if str(path).endswith("locked"):
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    with pytest.warns(InputWarning) as caught:
        assert [source.path.name for source in find_sources([Path("in")], None)] == ["a.wav"]
    said = [str(warning.message) for warning in caught]
    assert len(said) == 3
    assert "in/locked cannot be read" in said[0]
    assert "left out: in/linked." in said[1]
    assert "endings: in/memo.m4b." in said[2]


def test_a_batch_goes_on_when_nobody_reads():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "breathline"]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src")}
    for words, status in (
        (["analyze", "calls.csv", "--out", "out"], 0),
        (["show", "out/summary.csv"], 141),
    ):
        done = subprocess.run(
            [*command, *words], stdout=writer, stderr=subprocess.PIPE, env=environment
        )
        assert done.returncode == status
        assert all(line.startswith(b"  warning") for line in done.stderr.splitlines())
    os.close(writer)
    assert listed("out/trends") == ["Ann.html"]


def test_analyze_and_the_workflow_read_a_manifest_alike():
    Path("calls.csv").write_text(
        "recording;speaker;audio;Start (s);end_s\na;A;talk.wav;1,250;12,5\n"
    )
    (row,), (source,) = (
        read_rows({"manifest": "calls.csv"}),
        find_sources([Path("calls.csv")], None),
    )
    assert (
        (source.start_s, source.end_s)
        == (row.number("start_s"), row.number("end_s"))
        == (1.25, 12.5)
    )
    assert analyze() == 0
