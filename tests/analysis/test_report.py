import base64
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from analysis.browser import chromium

import breathline
from breathline import Signal
from breathline.analysis.report import report_html

HOSTILE = "</script><img src=x onerror=alert(1)>$.wav"


@pytest.fixture(scope="module")
def analysis(talk):
    found = breathline.analyze(talk.path)
    return replace(found, summary=found.summary | {"file": HOSTILE})


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    with chromium(program, tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture
def show(page, tmp_path):
    def opened(analysis, audio, with_audio):
        path = tmp_path / "report.html"
        path.write_text(report_html(analysis, audio, with_audio), encoding="utf-8")
        page.open(path)

    yield opened
    assert not page.seen("Runtime.exceptionThrown")
    assert not [log for log in page.seen("Log.entryAdded") if log["entry"]["level"] == "error"]
    asked = {event["request"]["url"][:5] for event in page.seen("Network.requestWillBeSent")}
    assert asked <= {"file:", "data:", "blob:"}


def test_a_clicked_event_plays_from_just_before_it(page, show, analysis, talk):
    show(analysis, talk.audio, True)
    assert page.value("document.querySelector('h1').textContent") == HOSTILE
    assert "not a medical device" in page.value("document.body.innerText")
    page.until("player.readyState > 0")
    assert page.value("player.duration") == pytest.approx(40, abs=0.15)
    page.click("#events button:nth-child(3)")
    page.until("player.played.length && !player.paused")
    start_s = analysis.events.start_s[2]
    assert page.value("player.played.start(0)") == pytest.approx(start_s - 0.3, abs=0.05)
    page.click("#play")
    assert page.value("player.paused")
    start_s = analysis.events.start_s[1]
    page.click("#detail", page.value(f"xOf({start_s + 0.1}) / detail.clientWidth"), 0.83)
    page.until("!player.paused && player.played.length > 1")
    assert page.value("player.played.start(0)") == pytest.approx(start_s - 0.3, abs=0.05)


def test_late_in_a_long_file_sound_and_event_share_one_axis(page, show, analysis):
    audio = Signal(np.zeros(900 * 16000, "f4"), 16000)
    audio.crop(850, 851).samples[:] = np.random.default_rng(0).normal(0, 0.2, 16000)
    events = pd.DataFrame([{"kind": "cough", "start_s": 850.0, "end_s": 851.0, "score": 1.0}])
    show(replace(analysis, events=events), audio, False)
    assert page.value("document.querySelector('audio, #sound')") is None
    page.click("#next-cough")
    page.until("tiles.get(14)")

    def coloured_s(y, condition):
        return page.value(f"""(() => {{
            const row = detail.getContext("2d").getImageData(0, {y}, detail.width, 1).data, xs = [];
            for (let x = LEFT; x < detail.width - RIGHT; x++) {{
                const [red, green, blue] = row.slice(4 * x, 4 * x + 3);
                if ({condition}) xs.push(x);
            }}
            return [timeAt(xs[0]), timeAt(xs.at(-1))];
        }})()""")

    assert coloured_s(40, "red > 200") == pytest.approx([850, 851], abs=0.12)
    assert coloured_s(326, "red > 200 && blue < 50") == pytest.approx([850, 851], abs=0.06)
    page.click("#overview", 0.5, 0.3)
    assert page.value("view.start") == pytest.approx(420, abs=20)


def test_the_embedded_sound_keeps_its_time(analysis, tmp_path):
    audio = Signal(np.zeros(70 * 16000, "f4"), 16000)
    audio.crop(65, 65.1).samples[:] = np.sin(np.arange(1600) / 3)
    text = re.search(r'id="sound">([^<]*)', report_html(analysis, audio, True))[1]
    (tmp_path / "sound.mp3").write_bytes(base64.b64decode(text))
    heard = breathline.read_audio(tmp_path / "sound.mp3")
    assert heard.times[np.abs(heard.samples) > 0.3][0] == pytest.approx(65, abs=0.01)
