import base64
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import breathline
from breathline import Signal
from breathline.io.audio import Decoded, Excerpt, write_audio
from breathline.pages import report

HOSTILE = "</script><img src=x onerror=alert(1)>$.wav"


@pytest.fixture(scope="module")
def analysis(talk):
    found = breathline.analyze(talk.path)
    return replace(found, summary=found.summary | {"file": HOSTILE})


def over(analysis, audio, folder):
    """The analysis, as if it were of this audio."""
    write_audio(folder / "other.wav", audio)
    return replace(analysis, decoded=Decoded(Excerpt(folder / "other.wav"), 0, audio.end_s, 1))


def test_a_clicked_event_plays_from_just_before_it_and_stops(page, show, analysis):
    show(analysis, True)
    assert page.value("document.querySelector('h1').textContent") == HOSTILE
    assert "not a medical device" in page.value("document.body.innerText")
    page.until("player.readyState > 0")
    assert page.value("player.duration") == pytest.approx(40, abs=0.15)
    page.click("#events button:nth-child(3)")
    page.until("player.played.length && player.paused")
    start_s, end_s = analysis.events.start_s[2], analysis.events.end_s[2]
    assert page.value("player.played.start(0)") == pytest.approx(start_s - 0.3, abs=0.05)
    assert end_s + 0.25 < page.value("player.currentTime") < end_s + 1  # a busy machine is late
    assert page.value("view.cursor") == pytest.approx(end_s + 0.3)
    assert page.text("#play") == "Play"
    start_s = analysis.events.start_s[1]
    page.click("#detail", page.value(f"xOf({start_s + 0.1}) / detail.clientWidth"), 0.83)
    page.until("player.paused && player.played.length > 1")
    assert page.value("player.played.start(0)") == pytest.approx(start_s - 0.3, abs=0.05)


@pytest.mark.parametrize("with_audio", [False, True])
def test_late_in_a_long_file_sound_and_event_share_one_axis(
    page, show, analysis, tmp_path, monkeypatch, with_audio
):
    monkeypatch.setattr(report, "LONGEST_IN_ONE_FILE_S", 800)
    audio = Signal(np.zeros(900 * 16000, "f4"), 16000)
    audio.crop(850, 851).samples[:] = np.random.default_rng(0).normal(0, 0.2, 16000)
    events = pd.DataFrame([{"kind": "cough", "start_s": 850.0, "end_s": 851.0, "score": 1.0}])
    show(replace(over(analysis, audio, tmp_path), events=events), with_audio)
    assert page.value("!!document.querySelector('audio, #sound')") == with_audio
    assert (tmp_path / "out/report_parts").exists() == with_audio
    assert (tmp_path / "out/report.html").stat().st_size < 100_000
    page.click("#next-cough")
    page.until("tiles.get(14)")
    if with_audio:
        page.until("player.played.length && player.paused")
        assert page.value("player.played.start(0)") == pytest.approx(849.7, abs=0.05)

    def coloured_s(y, condition):
        return page.value(f"""(() => {{
            const row = detail.getContext("2d").getImageData(0, {y}, detail.width, 1).data, xs = [];
            for (let x = LEFT; x < detail.width - RIGHT; x++) {{
                const [red, green, blue] = row.slice(4 * x, 4 * x + 3);
                if ({condition}) xs.push(x);
            }}
            return [timeAt(xs[0]), timeAt(xs.at(-1))];
        }})()""")

    assert coloured_s(40, "red > 150") == pytest.approx([850, 851], abs=0.12)
    assert coloured_s(326, "red > 200 && blue < 50") == pytest.approx([850, 851], abs=0.06)
    page.click("#overview", 0.5, 0.3)
    assert page.value("view.start") == pytest.approx(420, abs=20)


def test_the_embedded_sound_keeps_its_time(analysis, tmp_path):
    audio = Signal(np.zeros(70 * 16000, "f4"), 16000)
    audio.crop(65, 65.1).samples[:] = np.sin(np.arange(1600) / 3)
    over(analysis, audio, tmp_path).save(tmp_path)
    text = re.search(r'id="sound">([^<]*)', (tmp_path / "report.html").read_text("utf-8"))[1]
    (tmp_path / "sound.mp3").write_bytes(base64.b64decode(text))
    heard = breathline.read_audio(tmp_path / "sound.mp3")
    assert heard.times[np.abs(heard.samples) > 0.3][0] == pytest.approx(65, abs=0.01)


def test_another_speakers_turn_is_shaded(page, show, talk, tmp_path):
    cues = [f"00:{a}.000 --> 00:{a + 10}.000\n<v {n}>Hi" for a, n in ((10, "A&lt;i"), (20, "B"))]
    (tmp_path / "turns.vtt").write_text("\n\n".join(["WEBVTT", *cues]))
    show(breathline.analyze(talk.path, turns=tmp_path / "turns.vtt", speaker="A<i"), False)
    assert page.value("document.querySelector('h1').textContent").endswith("speaker A<i")
    opacity = "detail.getContext('2d').getImageData(xOf({}), 317, 1, 1).data[3]"
    assert [page.value(opacity.format(time_s)) > 150 for time_s in (5, 15, 25)] == [0, 0, 1]


def test_a_file_that_has_changed_gets_no_report(analysis, talk, tmp_path):
    changed = over(analysis, talk.audio, tmp_path)
    write_audio(tmp_path / "other.wav", talk.audio.crop(0, 5))
    with pytest.raises(breathline.InputError, match="has changed"):
        changed.save(tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["other.wav"]


def test_music_is_shaded_and_an_inferred_breath_is_hollow(page, show, analysis):
    spans = {"kind": "breath", "start_s": [2.0, 4.0], "end_s": [3.0, 5.0], "score": 1.0}
    events = pd.DataFrame(spans | {"evidence": ["heard", "inferred"]})
    show(replace(analysis, events=events, music_s=np.array([[10.0, 20.0]])), False)
    page.until("byId('events').children.length")

    def colour(time_s, y):
        return page.value(
            f"[...detail.getContext('2d').getImageData(xOf({time_s}), {y}, 1, 1).data]"
        )

    assert [colour(time_s, 309)[:3] for time_s in (2.5, 4.5)] == [[0, 0x72, 0xB2], [255] * 3]
    assert [colour(time_s, 326)[3] > 0 for time_s in (9, 11, 19, 21)] == [False, True, True, False]


@pytest.mark.parametrize("has_audio", [True, False])
def test_a_belts_page_draws_it_with_the_models_curve_beside_it(page, show, talk, has_audio):
    belt = talk.path.with_name(f"{talk.path.stem}_belt.wav")
    show(breathline.analyze(talk.path if has_audio else None, belt=belt), True)
    page.until("true")
    purple = page.value("""(() => {
        const { data } = detail.getContext("2d").getImageData(0, 175, detail.width, 120);
        return data.filter((red, i) => i % 4 === 0 && red === 0xb0 && data[i + 1] === 0x46).length;
    })()""")
    assert (purple > 100) == has_audio
    text = page.value("document.body.innerText")
    assert "Amplitude" in text
    assert "None" not in text
    assert ("Coughs" in text) == has_audio
