"""A table's index and pages, and what is scored of a recording that was reviewed in part."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from tabled import LOUDNESS, RULE, bursts, signals, take, wave

from breathline import InputError, Signal, paths
from breathline.jobs.pages import write_pages

HOSTILE = "../<img src=x>"


def heard(recording):
    noise = np.random.default_rng(0).normal(0, 0.1, 60 * 8000).astype("f4")
    return replace(recording, audio=Signal(noise, 8000))


def build(bench, **keys):
    write_pages(bench.job | {"worst": 1, "recordings": [], "with_audio": True} | keys)
    return sorted(Path(paths.recording_pages("t")).iterdir())


def test_the_worst_come_first_and_their_errors_are_the_tables(bench, page, caplog):
    bench.corpus("field", [heard(take(name, wave(15))) for name in ("good", HOSTILE, "fair")])
    gap = np.where((np.arange(1500) >= 500) & (np.arange(1500) < 600), -1, wave(15))
    bench.system("one", RULE, signals(good=wave(15), fair=gap, **{HOSTILE: wave(20)}))
    bench.system("two", RULE, signals(good=wave(15), fair=wave(15), **{HOSTILE: gap}))
    table = bench.table("breathing", tolerance_s=0.3)
    (worst,) = build(bench)
    page.open(Path(paths.pages("t")))
    assert page.texts("tbody td:first-child") == [HOSTILE, "fair", "good"]
    assert page.texts("tbody a") == [HOSTILE]
    for column, row in zip((8, 9), table.itertuples(), strict=True):
        cells = page.texts(f"tbody td:nth-child({column})")
        r, missed, false = np.array([re.findall(r"-?\d\.\d\d|\d+", c) for c in cells], float).T
        hits = row.events - missed.sum()
        assert [r.mean(), hits / row.events, hits / (hits + false.sum())] == pytest.approx(
            [row.r, row.event_sensitivity, row.event_precision], abs=0.005
        )
    page.open(worst)
    assert page.text("h1") == HOSTILE
    errors = page.texts("#notable button")
    assert [text for text in errors if text.startswith("two")] == ["two: missed breath 0:20.1"]
    assert any(text.startswith("one: false breath") for text in errors)
    page.press("Shift+K")
    page.until("player.played.length && player.paused")
    assert page.text("#status") == errors[0]
    assert len(build(bench, recordings=["good", "god"])) == 2
    assert "'god' got no page" in caplog.text
    (silent,) = build(bench, with_audio=False)
    assert not re.search('<audio|id="sound"', silent.read_text())


def test_coughs_are_matched_by_overlap_and_a_clip_by_its_label(bench):
    timed = take("timed", events=[(5, 5.4, "cough"), (9, 9.4, "cough")])
    bench.corpus(
        "field", [heard(one) for one in (timed, take("clip", label="cough"), take("none"))]
    )
    found = [("timed", 5.1, 5.3, 0.9), ("timed", 20, 20.3, 0.9), ("none", 1, 2, 0.1)]
    bench.system("one", LOUDNESS, bursts([*found, ("clip", 1, 2, 0.9), ("clip", 3, 4, 0.9)]))
    bench.table("cough")
    build(bench)
    cells = re.findall(r">F1 ([\d.]+)<small>(.*?)<", Path(paths.pages("t")).read_text())
    assert cells == [("0.50", "1 missed, 1 false"), *[("1.00", "0 missed, 0 false")] * 2]


def test_a_table_without_a_reference_has_no_pages(bench):
    bench.corpus("field", [take("a")])
    bench.system("one", RULE, signals(a=wave(15)))
    bench.job["settings"] = {"kind": "breathing"}
    with pytest.raises(InputError, match="No tested recording of t has a belt or labels"):
        build(bench)


def test_breaths_in_unreviewed_time_are_no_false_alarms(bench):
    events = [*((at, at + 2, "breath") for at in range(0, 30, 4)), (31, 60, "unreviewed_breath")]
    bench.corpus("field", [take("a", events=events)])
    bench.system("one", RULE, signals(a=wave(15)))
    row = bench.row("breathing")
    assert (row.event_precision, row.minutes) == (1, pytest.approx(31 / 60))


def test_nor_are_coughs(bench):
    bench.corpus("field", [take("a", events=[(5, 5.4, "cough"), (30, 60, "unreviewed_cough")])])
    bench.system("one", LOUDNESS, bursts([("a", at, at + 0.3, 0.9) for at in (5, 20, 40, 50)]))
    joint = bench.table("joint").iloc[0]
    assert (joint.precision, joint.false_per_hour) == (0.5, 120)
    clips = bench.row("cough")
    assert (clips.others, clips.specificity) == (29, pytest.approx(28 / 29, abs=1e-5))
