"""`analyze --events`: whose labels they are, which time they speak for, and what is kept."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from analysis.labelling import figures, save
from helpers import write_manifest

import breathline
from breathline import InputError
from breathline.cli import main
from breathline.corpora.manifest import read_rows
from breathline.dsp.spans import inside, total_s, within
from breathline.io.audio import write_audio
from breathline.io.events import write_labels, write_textgrid
from breathline.measures.labelled import once
from breathline.measures.timeline import middles_s


@pytest.fixture(autouse=True)
def _folder(talk, tmp_path, monkeypatch):
    """b.wav is as long as a.wav, and sounds at other times."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(talk.path, "a.wav")
    write_audio("b.wav", talk.audio.with_samples(np.roll(talk.audio.samples, 21_000)))
    Path("Downloads").mkdir()


@pytest.fixture
def spoken(talk, found):
    """The true breaths, less those of the silence in which the speaker listens."""
    return talk.breaths[inside(found.talk_s, middles_s(talk.breaths))]


def run(*words, status=0):
    assert main(["analyze", *map(str, words), "--out", "out", "--no-report"]) == status


def summary(name="a"):
    return json.loads(Path(f"out/{name}/summary.json").read_text())


def warnings(analysis):
    return " ".join(analysis.summary["warnings"])


@pytest.mark.parametrize("name", ["events.TextGrid", "events.csv"])
@pytest.mark.parametrize("given", ["alone", "turns", "speaker", "belt"])
def test_our_own_files_give_the_same_figures(talk, name, given):
    turns = [("Ann", 0, 14), ("Ann Lee", 18, 22)]
    Path("t.rttm").write_text(
        "".join(f"SPEAKER a 1 {a} {b} x x {n.replace(' ', '_')} x x\n" for n, a, b in turns)
    )
    options = {
        "alone": {},
        "turns": {"turns": "t.rttm"},
        "speaker": {"turns": "t.rttm", "speaker": "Ann_Lee"},
        "belt": {"belt": talk.path.with_name(f"{talk.path.stem}_belt.wav")},
    }[given]
    first = breathline.analyze("a.wav", **options)
    first.save("first", report=False)
    again = breathline.analyze("a.wav", events=f"first/{name}", **options)
    assert figures(again) == figures(first)
    assert again.summary["warnings"] == first.summary["warnings"]
    assert set(again.events.evidence) == {"label"} == set(again.breaths.evidence)
    recorded = [again.summary[key] for key in ("breaths_from", "corrected", "labels")]
    assert recorded == ["labels", True, name]
    assert (first.summary["corrected"], first.summary["reviewed_share"]) == (False, 0)


def test_the_figures_are_the_labels(spoken, found):
    coughs = pd.DataFrame({"start_s": [10.0, 10.5], "end_s": [10.3, 10.8], "label": "Husten"})
    write_labels("a.txt", pd.concat([spoken.assign(label="ein"), coughs]))
    with pytest.raises(InputError, match=r"a\.txt: marks no breath or cough.*'ein'.*--label-map"):
        breathline.analyze("a.wav", events="a.txt")
    run("a.wav", "--events", "a.txt", "--label-map", "ein=breath+husten=cough")
    count, lengths_s = len(spoken), spoken.end_s - spoken.start_s
    assert [summary()[key] for key in ("breaths", "coughs", "cough_bouts")] == [count, 2, 1]
    assert summary()["breaths_per_min"] == pytest.approx(60 * count / summary()["talk_s"], abs=0.1)
    assert summary()["inhalation_s"] == pytest.approx(lengths_s.median(), abs=0.01)
    assert summary()["inhalation_s"] != found.summary["inhalation_s"]
    assert summary()["warnings"] == []


def test_a_mistyped_label_is_named_and_an_empty_file_gives_no_rate(spoken):
    write_labels("a.txt", spoken.assign(label=["braeth", *spoken.label[1:]]))
    assert "1 label(s) of a.txt are no breath or cough, and were not used: 'braeth'" in warnings(
        breathline.analyze("a.wav", events="a.txt")
    )
    Path("a.txt").write_text("")
    empty = breathline.analyze("a.wav", events="a.txt")
    assert (empty.summary["breaths"], empty.summary["breaths_per_min"]) == (0, None)
    assert "The labels cover only 0.0 s" in warnings(empty)


def test_a_kind_that_the_labels_leave_out_stays_the_models(found):
    Path("a.txt").write_text("10\t10.3\tcough\n")
    some = breathline.analyze("a.wav", events="a.txt")
    assert [some.summary[key] for key in ("breaths", "coughs")] == [found.summary["breaths"], 1]
    assert some.summary["breaths_from"] == "sound"
    assert "mark no breath" in warnings(some)
    stated = breathline.analyze("a.wav", events="a.txt", labelled_events="breath+cough")
    assert (stated.summary["breaths"], stated.summary["breaths_per_min"]) == (0, None)


@pytest.mark.parametrize("how", ["stops", "reviewed", "unsure", "short grid"])
def test_a_stretch_that_nobody_labelled_is_left_out_of_the_rate(spoken, found, how):
    cut_s = 19 if how == "stops" else 26
    early, covered_s = spoken[spoken.end_s < cut_s], total_s(within(found.talk_s, np.c_[0, cut_s]))
    marks = {"reviewed": [(0, 26, "reviewed")], "unsure": [(26, 40, "unsure")]}.get(how, [])
    labels = pd.DataFrame([*early.itertuples(index=False), *marks], columns=early.columns)
    write_textgrid("a.TextGrid", labels, 26 if how == "short grid" else 40)
    some = breathline.analyze("a.wav", events="a.TextGrid")
    assert some.summary["breaths"] == len(early)
    assert some.summary["measured_s"] == pytest.approx(covered_s, abs=3 if how == "stops" else 0.1)
    rate = 60 * len(early) / some.summary["measured_s"]
    assert some.summary["breaths_per_min"] == pytest.approx(rate, abs=0.2)
    share = some.summary["measured_s"] / total_s(found.talk_s)
    assert some.summary["reviewed_share"] == pytest.approx(share, abs=0.01)
    assert "not labelled" in warnings(some)


def test_a_stretch_that_was_reviewed_and_has_no_breath_counts(spoken):
    early = spoken[spoken.end_s < 19]
    write_labels(
        "a.txt", pd.concat([early, early[:1].assign(start_s=0, end_s=40, label="reviewed")])
    )
    some = breathline.analyze("a.wav", events="a.txt").summary
    assert (some["measured_s"], some["warnings"]) == (some["talk_s"], [])


def test_a_breath_in_a_long_silence_is_listed_but_not_in_the_rate_of_talk(talk, spoken):
    write_labels("some.txt", spoken)
    write_labels("all.txt", talk.breaths)
    plain, more = (breathline.analyze("a.wav", events=n).summary for n in ("some.txt", "all.txt"))
    assert more["breaths"] == plain["breaths"] + 2
    assert more["breaths_per_min"] == plain["breaths_per_min"]
    assert "2 labelled breath(s) lie outside" in more["warnings"][0]


def test_what_was_changed_in_praat_afterwards_is_a_persons(found):
    path = save(Path("a.TextGrid"), found)
    start_s, end_s = found.events.start_s[3], found.events.end_s[3]
    path.write_text(path.read_text().replace(f"= {end_s:g} ", f"= {end_s + 0.1:g} "), "utf-16")
    again = breathline.analyze("a.wav", events=path).events
    assert again[again.evidence == "label"].start_s.tolist() == [start_s]
    other_model = found.events.assign(start_s=found.events.start_s + 0.04)
    again = breathline.analyze("a.wav", events=save(path, found, other_model))
    assert "label" not in set(again.events.evidence)


def test_a_corrected_belt_has_the_amplitudes_of_the_new_times():
    times = np.arange(0, 60, 0.04)
    pd.DataFrame({"time_s": times, "belt": -np.cos(np.pi * times / 2)}).to_csv("b.csv", index=False)
    spans = [(4 * i, 4 * i + (1 if i == 5 else 2)) for i in range(1, 14) if i != 8]
    Path("b.txt").write_text("".join(f"{a}\t{b}\tbreath\n" for a, b in spans))
    breaths = breathline.analyze(belt="b.csv", events="b.txt").breaths
    assert breaths.start_s.tolist() == [start_s for start_s, _ in spans]
    assert breaths.amplitude.tolist() == pytest.approx([2] * 4 + [1] + [2] * 7, abs=0.05)


def test_overlapping_labels_count_once_and_touching_ones_twice():
    spans = [(1, 2), (1.1, 2.1), (3, 3.5), (3.45, 4), (4, 4.5), (6, 6), (6, 6), (7, 7)]
    assert once(np.array(spans)).tolist() == [
        [1, 2],
        [3, 3.45],
        [3.45, 4],
        [4, 4.5],
        [6, 6],
        [7, 7],
    ]


def test_labels_of_another_recording_are_refused(talk, found, capsys):
    found.save("first", report=False)
    write_textgrid("long.TextGrid", talk.breaths, 55)
    write_textgrid("short.TextGrid", talk.breaths[talk.breaths.end_s < 34], 35)
    write_labels("late.txt", talk.breaths.assign(end_s=talk.breaths.end_s + 15))
    names = ["first/events.csv", "first/events.TextGrid", "long.TextGrid", "short.TextGrid"]
    for name in (save(Path("a.TextGrid"), found), *names, "late.txt"):
        run("b.wav", "--events", name, status=1)
        said = capsys.readouterr().err
        assert f"{name}: " in said
        assert "another recording" in said
    assert not list(Path("out").iterdir())
    with pytest.raises(InputError, match="another channel, part or speaker"):
        breathline.analyze("a.wav", channel=0, events="a.TextGrid")
    write_labels("plain.txt", talk.breaths)  # says nothing of whose it is
    assert "in the middle of speech" in warnings(breathline.analyze("b.wav", events="plain.txt"))


def test_a_folder_serves_each_recording_the_file_that_was_saved_last(talk, found, capsys):
    Path("Downloads/notes.txt").write_bytes(b"\xff\x00\x01 no labels")
    Path("Downloads/a.txt").write_text("The transcript, which has the recording's name.")
    save(
        Path("Downloads/z (1).TextGrid"), found, found.events[2:], [(0, 9)], "2026-02-01T00:00:00Z"
    )
    save(Path("Downloads/z.TextGrid"), found, found.events[1:], [(0, 4)])
    write_audio("c.wav", talk.audio.crop(0, 39))
    write_labels("Downloads/C.txt", found.events[:-1])
    run("a.wav", "b.wav", "c.wav", "--events", "Downloads")
    assert "3 of 3 analysed, 2 corrected" in capsys.readouterr().out
    assert [summary(name).get("labels") for name in "abc"] == ["z (1).TextGrid", None, "C.txt"]
    assert summary()["breaths"] == found.summary["breaths"] - 2
    assert pd.read_csv("out/summary.csv").corrected.tolist() == [True, False, True]
    assert summary()["warnings"] == []
    save(Path("Downloads/y.TextGrid"), found, reviewed=[(20, 30)])
    run("a.wav", "--events", "Downloads")
    assert "y.TextGrid has reviewed time that z (1).TextGrid lacks" in summary()["warnings"][0]
    run("b.wav", "--events", "Downloads", status=1)
    assert "Downloads: holds no labels of b.wav" in capsys.readouterr().err


def test_corrections_outlive_their_download_and_a_run_without_them(found, capsys):
    first = save(Path("Downloads/x.TextGrid"), found, found.events[2:], [(0, 9)])
    command = ["a.wav", "b.wav", "--events", "Downloads", "--resume"]
    run(*command)
    kept, corrected = Path("out/a/corrected.TextGrid").read_bytes(), summary()
    run(*command)
    assert "2 of them before, 1 corrected" in capsys.readouterr().out
    first.unlink()
    run(*command)
    assert summary()["breaths"] == corrected["breaths"] == found.summary["breaths"] - 2
    run("a.wav")
    assert "holds corrections, which these results do not use" in capsys.readouterr().err
    assert (summary()["corrected"], Path("out/a/corrected.TextGrid").read_bytes()) == (False, kept)
    run("a.wav", "--events", "out")
    assert summary()["breaths_per_min"] == corrected["breaths_per_min"]
    save(first, found, reviewed=[(20, 30)], when="2026-03-01T00:00:00Z")  # by somebody else
    run(*command)
    assert Path("out/a/corrected.old.TextGrid").read_bytes() == kept
    assert summary()["breaths"] == found.summary["breaths"]
    write_labels("all.txt", found.events)  # it covers all, but knows nothing of that work
    run("a.wav", "--events", "all.txt")
    assert "saved=2026-03-01" in Path("out/a/corrected.old-2.TextGrid").read_text()


def test_an_output_folder_serves_the_textgrids_that_were_edited_in_it(found):
    run("a.wav", "b.wav")
    write_textgrid("out/a/events.TextGrid", found.events[1:], 40, ["breath", "cough"])
    os.utime("out/b/events.TextGrid")
    run("a.wav", "b.wav", "--events", "out")
    assert [summary(name)["corrected"] for name in "ab"] == [True, False]
    assert summary()["breaths"] == found.summary["breaths"] - 1


def test_a_manifests_column_counts_only_when_it_is_asked_for(talk):
    write_labels("a.txt", talk.breaths.assign(label="ein"))
    rows = [{"audio": "a.wav", "events": "a.txt", "label_map": "ein=breath"}, {"audio": "b.wav"}]
    write_manifest(Path("m.csv"), rows)
    run("m.csv")
    assert not summary()["corrected"]
    run("m.csv", "--events", "m.csv", "--resume")
    assert [summary(name)["corrected"] for name in "ab"] == [True, False]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["a.wav", "b.wav", "--events", "a.txt"], "one label file goes with one recording"),
        (["a.wav", "--events", "missing.txt"], "missing.txt: no such file"),
        (["a.wav", "b.wav", "--events", "Downloads"], "holds no labels that a report saved"),
        (["a.wav", "--event-tier", "x"], "--event-tier is for labels"),
        (["a.wav", "--events", "."], "may both be the labels of a.wav"),
    ],
)
def test_refusals(capsys, words, cause):
    for name in ("a.txt", "a.csv"):
        Path(name).write_text("1\t2\tbreath\n")
    assert main(["analyze", *words, "--out", "out"])
    assert cause in capsys.readouterr().err


def test_a_corrected_folder_is_a_corpus_that_can_be_moved_with_its_audio(found, tmp_path):
    save(Path("Downloads/x.TextGrid"), found, reviewed=[(0, 9)])
    rows = [{"audio": "a.wav", "speaker": "P1", "sex": "f"}, {"audio": "b.wav", "speaker": "P2"}]
    run(write_manifest(Path("m.csv"), rows), "--events", "Downloads")
    Path("moved").mkdir()
    for name in ("a.wav", "out"):
        shutil.move(name, "moved")
    (row,) = read_rows({"layout": "corrected", "path": "moved/out"})
    assert (row.id, row.speaker, row.labels["sex"]) == ("a", "P1", "f")
    assert row.file("audio").samefile("moved/a.wav")
    assert row.file("events").samefile("moved/out/a/corrected.TextGrid")
    with pytest.raises(InputError, match="holds no corrected recording"):
        read_rows({"layout": "corrected", "path": "Downloads"})
