"""Correcting in a real browser, saving, and reading back."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from analysis.labelling import figures
from praatio import textgrid

import breathline
from breathline.cli import main
from breathline.io.events.reading import open_labels
from breathline.measures.labelled import once

FEW = [("breath", 2, 2.5), ("breath", 5, 5.5), ("cough", 8, 8.4)]


def events(page):
    return [tuple(row) for row in page.value("state.events.map((e) => [e.kind, ...spanOf(e)])")]


def about(*expected):
    return [pytest.approx(event, abs=0.06) for event in expected]


def saved(page, folder, ending="TextGrid"):
    page.value(f"byId('format').value = {ending!r}")
    return page.download(folder / "Downloads", lambda: page.click("#save"))


@pytest.mark.parametrize("is_phone", [False, True])
def test_a_mouse_or_a_finger_adds_moves_resizes_changes_and_deletes(
    page, show, with_events, is_phone
):
    show(with_events(*FEW), False, is_phone=is_phone)

    def drag(*times_s, lane=0):
        points = [page.at(time_s, lane) for time_s in times_s]
        page.touch(points) if is_phone else page.drag(*points)

    def press(selector):
        box = page.box(selector)
        page.touch((box["x"] + 9, box["y"] + 9)) if is_phone else page.click(selector)

    drag(2.25, 3.25)
    drag(5.5, 6.3)
    drag(6, 7, lane=1)
    assert events(page) == about(("breath", 3, 3.5), ("breath", 5, 6.3), ("cough", 6, 7), FEW[2])
    drag(3.25, 7)  # it stops at its neighbour
    drag(4.5, 4, lane=None)  # the chosen event has its edges on the spectrogram too
    assert events(page)[0] == about(("breath", 4, 5))[0]
    drag(8.2, lane=1)
    press("#change-kind")
    drag(6.5, lane=1)
    press("#delete")
    after = about(("breath", 4, 5), ("breath", 5, 6.3), ("breath", 8, 8.4))
    assert events(page) == after
    for _ in range(7):
        press("#undo")
    assert (events(page), page.text("#progress")) == (FEW, "0 % reviewed · 2 breath(s), 1 cough(s)")
    for _ in range(7):
        press("#redo")
    assert events(page) == after


def test_the_keyboard_alone_does_the_same(page, show, with_events):
    show(with_events(*FEW), False)
    page.press("k", "a", "a", "f", "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight")
    assert events(page)[0] == ("breath", 2.02, 2.58)
    page.press("Ctrl+z")  # a run of nudges is one step
    assert events(page)[0] == ("breath", 1.96, 2.52)
    page.press("k", "Delete", "k", "t", *"." * 10, "c", "s", "d", *"." * 10, "b")
    assert events(page)[1:] == [("breath", 8, 8.4), ("cough", 8.87, 9.13), ("breath", 9.8, 10.2)]
    page.press("b")
    assert "no room" in page.text("#status")
    page.press("Ctrl+z", "Ctrl+Shift+Z")
    assert len(events(page)) == 4


def test_a_review_asks_the_doubtful_first_and_offers_the_misses(page, show, with_events, tmp_path):
    misses = [("breath", 11.0, 11.4, 0.3), ("cough", 14.0, 14.3, 0.02)]
    doubted = [("breath", 2, 2.5, 0.99), ("breath", 5, 5.5, 0.9), ("breath", 20, 20.5, 0.55)]
    misses = pd.DataFrame(misses, columns=["kind", "start_s", "end_s", "score"])
    show(with_events(*doubted, misses=misses, talk_s=np.array([[0, 40.0]])))

    def asked(*keys):
        page.press(*keys)
        return page.value("state.chosen?.start_s")

    assert asked("r") == 20
    page.until("player.played.length && player.paused")
    assert page.value("player.played.start(0)") == pytest.approx(19.5, abs=0.05)
    assert page.text("#about").endswith("5 left, 2 doubtful.")
    assert [asked("n"), asked("y"), asked("Ctrl+z"), asked("l")] == [11, 2, 11, 2]
    assert [asked("y"), asked("y")] == [5, 14]
    # Two answered neighbours join up. Nothing joins across an open item, or 12 s.
    assert page.value("state.reviewed.breath") == [[0, 5.8], [19.7, 20.8]]
    assert page.texts("#events button") == []
    assert [asked("n"), asked("y")] == [11, None]
    assert page.text("#status") == "Nothing is left to review."
    assert events(page) == [("breath", 2, 2.5), ("breath", 5, 5.5), ("breath", 11, 11.4)]
    assert page.value("state.reviewed.breath") == [[0, 20.8]]
    assert "breath 0:11.0 ✓" in page.texts("#events button")
    assert page.text("#progress").startswith("52 % reviewed")


def test_work_outlives_a_reload_and_stays_with_its_recording(page, show, with_events, found):
    show(with_events(*FEW), False)
    page.press("k", "Delete", "k", "f")
    work, progress = events(page), page.text("#progress")
    page.reload()
    assert (events(page), page.text("#progress")) == (work, progress)
    assert "not saved" in progress
    show(with_events(*FEW, stamp=replace(found.stamp, id="another-one")), False)
    assert events(page) == FEW
    show(with_events(("breath", 2.1, 2.4), ("breath", 30, 30.5)), False)  # of a later model
    assert events(page) == [("breath", 5, 5.52), ("breath", 30, 30.5)]
    page.press("Ctrl+z")
    page.reload()
    assert events(page) == [("breath", 2.1, 2.4), ("breath", 30, 30.5)]


def test_a_browser_that_stores_nothing_says_so(page, show, with_events):
    show(with_events(*FEW), False)
    assert "does not keep" not in page.text()
    page.value("Storage.prototype.setItem = () => { throw new Error('full'); }")
    page.press("k", "Delete")
    assert "does not keep your corrections" in page.text()
    page.press("Ctrl+z")  # or leaving the page would ask


@pytest.mark.parametrize("ending", ["TextGrid", "eaf", "txt"])
def test_labels_saved_without_a_change_give_the_same_figures(
    page, show, found, talk, tmp_path, ending
):
    name = 'Zoë "x" <b>&\t1,5.wav'
    show(replace(found, summary=found.summary | {"file": name}), False)
    path = saved(page, tmp_path, ending)
    assert path.name.endswith(f".corrected.{ending}")
    assert open_labels(path).review.stamp.name == name.replace("\t", " ")
    again = breathline.analyze(talk.path, events=path)
    assert figures(again) == figures(found)
    assert again.summary["warnings"] == found.summary["warnings"]
    pd.testing.assert_frame_equal(again.events, found.events)
    pd.testing.assert_frame_equal(again.breaths, found.breaths)
    assert (again.summary["corrected"], again.summary["reviewed_share"]) == (True, 0)
    page.press("-", "m")
    all_right = breathline.analyze(talk.path, events=saved(page, tmp_path, ending))
    assert figures(all_right) == figures(found)
    assert (set(all_right.events.evidence), all_right.summary["reviewed_share"]) == ({"label"}, 1)


def test_another_models_unreviewed_events_do_not_pass_for_a_persons(
    page, show, with_events, talk, tmp_path
):
    show(with_events(*FEW), False)
    page.press("k", "y")
    again = breathline.analyze(talk.path, events=saved(page, tmp_path)).events
    assert again.start_s.tolist() == [2, 5, 8]
    assert (again.evidence == "label").tolist() == [True, False, False]


@pytest.mark.parametrize("given", ["turns", "belt", "lone belt"])
def test_so_do_those_of_a_conversation_or_a_belt(page, show, talk, tmp_path, given):
    turns = [("A", 0, 13.337), ("B", 12, 10), ("A", 26.5, 13)]
    lines = [
        f"SPEAKER x 1 {at} {length} <NA> <NA> {name} <NA> <NA>\n" for name, at, length in turns
    ]
    (tmp_path / "turns.rttm").write_text("".join(lines))
    belt = {"belt": talk.path.with_name(f"{talk.path.stem}_belt.wav")}
    options = {"turns": tmp_path / "turns.rttm"} if given == "turns" else belt
    audio = None if given == "lone belt" else talk.path
    first = breathline.analyze(audio, **options)
    show(first, False)
    for keys in ((), ("-", "m")):
        page.press(*keys)
        again = breathline.analyze(audio, events=saved(page, tmp_path), **options)
        assert figures(again) == figures(first)
        tables = [one.breaths.drop(columns="evidence") for one in (again, first)]
        pd.testing.assert_frame_equal(*tables)
        assert set(again.events.evidence) == ({"label"} if keys else set(first.events.evidence))


def test_corrections_go_from_the_page_to_the_figures_and_back(page, talk, found, tmp_path):
    command = ["analyze", str(talk.path), "--out", str(tmp_path / "out"), "--no-audio"]
    folder = tmp_path / "out" / talk.path.stem
    assert main(command) == 0
    page.open(folder / "report.html")
    page.press("k", "k", "Delete", "k", "f", "f")
    saved(page, tmp_path)
    page.press(*"." * 12, "c")
    on_page, path = events(page), saved(page, tmp_path)
    grid = textgrid.openTextgrid(str(path), includeEmptyIntervals=False)
    assert grid.tierNames[:3] == ("breath", "cough", "reviewed")
    assert len(grid.getTier("breath").entries) == found.summary["breaths"] - 1
    assert main([*command, "--events", str(tmp_path / "Downloads")]) == 0
    table = pd.read_csv(folder / "events.csv")
    assert list(table[["kind", "start_s", "end_s"]].itertuples(index=False, name=None)) == on_page
    assert list(table.evidence == "label").count(True) == 2
    # The rest keeps the model's breaths, and is not taken for a stretch without any.
    pd.testing.assert_frame_equal(
        table.tail(5).reset_index(drop=True), found.events.tail(5).reset_index(drop=True)
    )
    progress = page.text("#progress")
    page.reload()
    assert (events(page), page.text("#progress"), page.text("#status")) == (on_page, progress, "")
    assert page.text("#coughs").strip() == "1"
    assert path.name in page.text("#corrected")
    assert page.value("byId('outdated').hidden")


def test_time_that_labels_left_open_stays_out_until_it_is_reviewed(page, show, talk, tmp_path):
    early = once(talk.breaths[["start_s", "end_s"]].to_numpy())[:4]
    (tmp_path / "a.txt").write_text("".join(f"{a}\t{b}\tbreath\n" for a, b in early))
    partial = breathline.analyze(talk.path, events=tmp_path / "a.txt")
    show(partial, False)
    assert partial.summary["measured_s"] < 22
    assert figures(breathline.analyze(talk.path, events=saved(page, tmp_path))) == figures(partial)
    page.press("r")
    while page.value("isReviewing()"):
        page.press("y" if page.value("state.chosen.score") > 0.5 else "n")
    whole = breathline.analyze(talk.path, events=saved(page, tmp_path)).summary
    assert (whole["measured_s"], whole["reviewed_share"]) == (whole["talk_s"], 1)
    assert whole["breaths"] == pytest.approx(len(talk.breaths), abs=4)
