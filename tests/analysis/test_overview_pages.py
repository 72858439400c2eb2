"""The trends and the index of a batch."""

import re
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from helpers import write_manifest

from breathline.cli import main
from breathline.io.audio import write_audio
from breathline.pages.trends import date_ticks, trend_page

NAME = "<i>Ann</i> & #1"


def visit(day, rate, low, high, **more):
    when = datetime(2026, 1, 1) + timedelta(days=day)
    cells = {"breaths_per_min": rate, "breaths_per_min_low": low, "breaths_per_min_high": high}
    cells |= {"when": when, "date": f"{when:%F}", "person": "P", "reviewed_share": 0}
    return defaultdict(lambda: None, cells | more)


def rate_chart(*visits):
    return re.search(r'id="breaths_per_min">(.*?)</figure>', trend_page(visits), re.DOTALL)[1]


def test_a_change_is_marked_only_where_it_passes_the_intervals():
    first, second = visit(0, 18.4, 15.9, 21.3), visit(14, 15.5, 13.2, 18.2)
    overlapping = rate_chart(first, second)
    assert overlapping.count('class="interval"') == 2
    assert "No change passes the intervals." in overlapping
    assert not re.search("▲|▼", overlapping)
    third = visit(28, 13, 11, 15.8)
    assert re.findall(
        "▲|▼|A .*?[.]", rate_chart(first, second, third, visit(30, 13, 11, 15.8))
    ) == ["▼", "A fall from 2026-01-01 to 2026-01-29."]
    marked = rate_chart(first, third, visit(40, 19, 16, 22))
    assert re.findall("▲|▼", marked) == ["▼", "▲"]
    assert "A rise from 2026-01-29 to 2026-02-10." in marked
    for other in (
        {"amplitude_unit": "belt"},
        {"breathing_model_version": "2"},
        {"reviewed_share": 1},
    ):
        assert not re.search("▲|▼|No change", rate_chart(first, third | other))


def test_an_intervals_bar_lies_where_the_axis_says():
    chart = rate_chart(visit(0, 15, 10, 20), visit(9, 15, 10, 20))
    levels = {
        text: float(y) for y, text in re.findall(r'"M40 ([\d.]+)H\d+"/><text[^>]*>(\d+)', chart)
    }
    low, high = re.search(r'"interval" d="M[\d.]+ ([\d.]+)h6m-3 0V([\d.]+)', chart).groups()
    assert (float(low), float(high)) == (levels["10"], levels["20"])


@pytest.mark.parametrize("days", [0.1, 0.9, 4, 11, 45, 75, 200, 500, 4000, 100_000])
def test_each_tick_of_the_date_axis_says_when_it_is(days):
    first = datetime(1925, 12, 20, 9, 30)
    ticks = date_ticks(first, first + timedelta(days=days))
    assert 2 <= len(ticks) <= 5
    for when, text, below in ticks:
        if ":" in text:
            assert (text, below) == (f"{when:%H:%M}", f"{when.day} {when:%b}")
        else:
            assert datetime.strptime(f"{text} {below}", "%d %b %Y") == when


@pytest.fixture(scope="module")
def out(talk, tmp_path_factory):
    folder = tmp_path_factory.mktemp("visits")
    for name, end_s in (("v9", 40), ("v10", 30), ("short", 4)):
        write_audio(folder / f"{name}.wav", talk.audio.crop(0, end_s))
    dates = {"v9": "2026-01-05", "short": "2026-10-01", "v10": "2026/3/9", "gone": "2026-11-02"}
    rows = [{"audio": f"{name}.wav", "speaker": NAME, "date": date} for name, date in dates.items()]
    (folder / "v10.txt").write_text("5\t5.3\tcough\n0\t10\treviewed\n")
    command = ["analyze", str(write_manifest(folder / "m.csv", rows)), "--events", str(folder)]
    assert main([*command, "--out", str(folder / "out"), "--no-audio"]) == 1
    return folder / "out"


def follow(page, text):
    link = f"[...document.links].find((link) => link.textContent.includes({text!r}))"
    page.open(Path(page.value(f"decodeURIComponent({link}.pathname)")))


def test_the_index_sorts_and_every_page_links_back(page, out):
    page.open(out / "index.html")

    def order(column):
        page.click(f"th:nth-child({column}) button")
        return page.texts("tbody td:first-child")

    assert order(1) == ["gone", "short", "v9", "v10"]
    assert order(3) == ["v9", "v10", "short", "gone"]
    assert [order(9), order(9)] == [["short", "v10", "v9", "gone"], ["v9", "v10", "short", "gone"]]
    reviewed, warnings = (page.texts(f"tbody td:nth-child({n})") for n in (4, 10))
    assert [re.sub(r"\d+", "N", text) for text in reviewed] == ["no", "N %", "no", "\N{EN DASH}"]
    assert "of speech were found" in warnings[2]
    assert "no such file" in warnings[3]
    follow(page, "v9")
    assert page.text("#visit") == f"{NAME} · 2026-01-05"
    page.press("-", "m")
    follow(page, f"Trend of {NAME}")
    assert page.text("h1") == f"Speaker {NAME}"
    follow(page, "All recordings")
    assert page.texts("tbody td:nth-child(4) small")[0] == "100 % in this browser, not saved"


def test_a_trend_can_be_read_on_a_phone_and_prints_its_warnings(page, out):
    (path,) = out.glob("trends/*")
    page.open(path, is_phone=True)
    assert page.value("document.documentElement.scrollWidth") == 375
    heights = (
        "[...document.querySelectorAll('svg text')].map((e) => e.getBoundingClientRect().height)"
    )
    assert min(page.value(heights)) >= 12
    text = page.printout()
    assert re.search(r"2026-10-01, short: Only [\d.]+ s of speech were found", text)
    assert "no such file. Check the path." in text
    assert "Coughs (per hour)" in text


def test_resuming_leaves_the_pages_as_they_are(out):
    command = ["analyze", str(out.parent / "m.csv"), "--events", str(out.parent), "--resume"]
    before = {path: path.stat().st_mtime_ns for path in out.rglob("*.html")}
    assert main([*command, "--out", str(out), "--no-audio"]) == 1
    assert {path: path.stat().st_mtime_ns for path in out.rglob("*.html")} == before
