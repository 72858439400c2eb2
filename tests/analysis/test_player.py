"""Stepping, keys, fingers and paper, in a real browser."""

import re
from collections import Counter

import pytest

import breathline
from breathline.pages.html import script

BREATHS = [("breath", start_s, start_s + 0.4) for start_s in (2, 5, 6.5, 12, 20, 37)]
COUGHS = [("cough", start_s, start_s + 0.3) for start_s in (8, 8.35, 8.7, 33)]


@pytest.fixture
def busy(with_events):
    return with_events(*BREATHS, *COUGHS)


def chosen_s(page):
    return page.value("state.chosen?.start_s")


def test_steps_go_one_event_at_a_time_however_long_one_listens(page, show, busy):
    show(busy)
    stops = []
    for button in ("#next", "#next", "#previous", "#next", "#next"):
        page.click(button)
        page.until("player.paused")
        stops.append(chosen_s(page))
    assert stops == [2, 5, 2, 5, 6.5]
    page.click("#next-cough")
    page.press("Shift+K", "Shift+K", "Shift+K")
    assert chosen_s(page) == 33
    assert page.value("isInView(33, 33.3)")
    page.click("#previous-cough")
    assert chosen_s(page) == 8.7
    assert page.texts("#notable button") == [
        f"cough 0:{time}" for time in ("08.0", "08.3", "08.7", "33.0")
    ]


@pytest.mark.parametrize(("key", "start_s"), [("j", 12), ("k", 20)])
def test_while_the_sound_plays_on_steps_count_from_where_it_is(page, show, busy, key, start_s):
    show(busy)
    page.press("k", "k", "k", "k", "k", "k", "Shift+J", "k", "k")
    page.until("player.paused")
    assert chosen_s(page) == 12
    page.press(" ")
    page.until("player.currentTime > 14.2")
    assert not page.value("player.paused")
    page.press(key)
    assert chosen_s(page) == start_s


def test_after_the_sound_has_ended_the_last_event_is_the_previous(page, show, busy):
    show(busy)
    page.press("ArrowRight", "ArrowRight")
    page.drag(page.at(39.5))
    page.until("player.ended")
    page.press("k")
    assert (chosen_s(page), page.text("#status")) == (None, "There is no later event.")
    page.press("j")
    assert chosen_s(page) == 37


def test_the_space_bar_pauses_after_a_button_was_clicked_and_enter_presses_it(page, show, busy):
    show(busy)
    page.drag(page.at(14))
    page.click("#zoom-in")
    assert page.value("[view.length, player.paused]") == [15, False]
    page.press(" ")
    assert page.value("[view.length, player.paused]") == [15, True]
    page.press("Enter")
    assert page.value("[view.length, player.paused]") == [7.5, True]


def test_the_focus_outlives_a_move_of_the_view_whose_span_is_shown(page, show, busy):
    show(busy, False)
    assert page.text("#span") == "Showing 0:00.0 to 0:30.0"
    page.click("#events button:nth-child(7)")
    page.press("ArrowRight")
    assert page.value("document.activeElement.textContent") == "breath 0:12.0"
    assert page.text("#span") == "Showing 0:07.5 to 0:37.5"
    page.press("+", "+", "ArrowRight", "ArrowRight", "ArrowRight")
    assert page.value("document.activeElement.id") == "detail"


def test_a_right_click_plays_nothing(page, show, busy):
    show(busy)
    page.drag(page.at(5.2), button="right")
    assert page.value("[player.paused, player.played.length, state.chosen]") == [True, 0, None]


def test_on_a_phone_a_tap_takes_the_nearest_event_and_a_pinch_zooms(page, show, busy):
    show(busy, False, is_phone=True)
    assert page.value("document.documentElement.scrollWidth") == 375
    assert page.value("Math.min(...[...document.querySelectorAll('.controls button')]"
                      ".map((button) => button.offsetHeight).filter(Boolean))") >= 36  # fmt: skip
    page.press("-", "-")
    assert page.value("view.length") == 40
    for lane in (1, None):
        for _, start_s, end_s in COUGHS:
            page.touch(page.at((start_s + end_s) / 2, lane))
            assert chosen_s(page) == start_s
    page.touch(page.at(7.7, 0))  # a cough is nearer in time, but this is the lane of breaths
    assert chosen_s(page) == 6.5
    x, y = page.at(20)
    page.touch([(x - 20, y), (x - 80, y)], [(x + 20, y), (x + 80, y)])
    assert page.value("view.length") == pytest.approx(10, abs=0.2)
    assert page.at(20)[0] == pytest.approx(x, abs=3)
    assert page.value("steps.undo.length") == 0


@pytest.fixture
def two(talk, tmp_path):
    names = {(0, 14): "A person with a very long name, 01", (18, 19.5): "<b>Bo", (24, 40): "<b>Bo"}
    cues = [
        f"00:{a:06.3f} --> 00:{b:06.3f}\n<v {name.replace('<', '&lt;').replace('>', '&gt;')}>Hi"
        for (a, b), name in names.items()
    ]
    (tmp_path / "turns.vtt").write_text("\n\n".join(["WEBVTT", *cues]))
    (tmp_path / "labels.txt").write_text(
        "5\t5.5\tbreath\n15\t15.3\tcough\n26\t26.5\tbreath\n38\t38.4\tbreath\n"
    )
    return breathline.analyze(
        talk.path, turns=tmp_path / "turns.vtt", events=tmp_path / "labels.txt"
    )


def test_each_speaker_has_a_colour_and_a_lane(page, show, two):
    show(two, False)
    lanes = page.value("layout.lanes")
    assert [lane.get("speaker") for lane in lanes] == [
        *("<b>Bo", "A person with a very long name, 01", None)
    ]

    def colour(time_s, y):
        pixel = f"detail.getContext('2d').getImageData(xOf({time_s}), {y}, 1, 1).data"
        return "#" + bytes(page.value(f"[...{pixel}]")[:3]).hex()

    first, second = lanes[1]["colour"], lanes[0]["colour"]
    assert first != second
    assert [colour(time_s, 164) for time_s in (7, 19, 27)] == [first, second, second]
    assert colour(5.25, sum(lanes[1]["rows"]) / 2) == first != colour(5.25, lanes[0]["rows"][0] + 9)
    assert colour(26.25, sum(lanes[0]["rows"]) / 2) == second
    assert "<b>Bo: turns and breaths" in page.texts(".key li")
    short = page.value("fitted(detail.getContext('2d'), 'SPEAKER_01', 50)")
    assert re.fullmatch("SP.*….*01", short)


def test_a_printout_has_every_event_the_key_and_the_meanings(page, show, two):
    show(two, False)
    text = page.printout()
    for wanted in (
        "1 more cough(s) lie between turns",
        "cough between turns 0:15.0 to 0:15.3",
        "<b>Bo: breath 0:38.0 to 0:38.4",  # which is out of view
        "<b>Bo: turns and breaths",
        "95 % interval Where the figure",
        "Breath group The typical time",
        "Relative depth How far",
        "Showing 0:00.0 to 0:30.0",
    ):
        assert wanted in text
    assert "Zoom in" not in text
    assert page.value("detail.width") == page.value("detail.clientWidth")
    page.call("Emulation.setEmulatedMedia", media="print")
    page.until("view.printWidth")
    shapes = page.value("[detail.width / detail.height, detail.clientWidth / detail.clientHeight]")
    page.call("Emulation.setEmulatedMedia", media="")
    assert shapes[0] == pytest.approx(shapes[1], rel=0.01)


@pytest.mark.parametrize("entry", ["report.js", "comparison.js"])
def test_the_modules_of_a_page_share_no_name(entry):
    """A browser takes the second of two functions with one name, and says nothing."""
    names = re.findall(r"^(?:function|const|let) (\w+)", script(entry), re.MULTILINE)
    assert len(names) > 50
    assert [name for name, count in Counter(names).items() if count > 1] == []
