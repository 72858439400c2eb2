import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import maximum_filter1d

import breathline
from breathline import InputError, InputWarning, Signal
from breathline.dsp.augment import coloured_noise, telephone_band
from breathline.dsp.spans import inside
from breathline.inference import blocks, tracks
from breathline.inference.folders import STARTER
from breathline.io.audio import write_audio
from breathline.measures.intervals import rate_interval
from breathline.measures.summary import FURTHER, INTERVALS, measure
from breathline.measures.timeline import SPAN, Timeline
from breathline.scoring.events import match_events
from breathline.training.saved import load_model, save_model

RATE = 16000
TIMES = np.arange(20 * RATE) / RATE
BURSTS = (np.sin(2 * np.pi * TIMES / 3.5) > -0.7) * (0.6 + 0.4 * np.sin(2 * np.pi * 4 * TIMES))
NOISE = np.random.default_rng(0).standard_normal(len(TIMES))
NO_SPEECH = {
    "silence": np.zeros(len(TIMES)),
    "offset": np.full(len(TIMES), 0.3),
    "noise": 0.1 * NOISE,
    "rumble": 0.1 * coloured_noise(len(TIMES), RATE, 2, np.random.default_rng(1)),
    "hum": 0.2 * (TIMES * 100 % 1 - 0.5) + 0.001 * NOISE,
    "bursts of noise": 0.1 * NOISE * BURSTS,
    "beeps": 0.2 * np.sin(2 * np.pi * 220 * TIMES) * BURSTS + 0.001 * NOISE,
    "one sample": np.ones(1),
    "huge floats": 1e30 * NOISE[:RATE],
}


@pytest.fixture
def analyzed(tmp_path):
    def analyze(samples, **options):
        write_audio(tmp_path / "a.wav", Signal(samples, RATE))
        return breathline.analyze(tmp_path / "a.wav", **options)

    return analyze


@pytest.fixture(scope="module")
def plain(talk):
    return breathline.analyze(talk.path)


def breaths(analysis):
    return analysis.events[analysis.events.kind == "breath"]


def test_the_breaths_of_a_simulated_speaker_are_found(talk, plain):
    matched = len(match_events(talk.breaths.end_s, breaths(plain).end_s, 0.3))
    assert 2 * matched / (len(talk.breaths) + len(breaths(plain))) > 0.7
    heard = breaths(plain).query("evidence == 'heard'")
    in_talk = talk.breaths[inside(plain.talk_s, talk.breaths.end_s.to_numpy())]
    assert len(match_events(in_talk.end_s, heard.end_s, 0.3)) == len(heard) == len(in_talk)
    assert (
        plain.breathing.at(breaths(plain).end_s) > plain.breathing.at(breaths(plain).start_s)
    ).all()


@pytest.mark.parametrize("name", NO_SPEECH)
def test_without_speech_there_is_no_rate(analyzed, tmp_path, name):
    analysis = analyzed(NO_SPEECH[name])
    assert analysis.summary["breaths_per_min"] is None
    assert "No speech" in analysis.summary["warnings"][0]
    assert analysis.summary["speech_s"] == 0
    assert breaths(analysis).empty
    assert not analysis.breathing.samples.any()
    analysis.save(tmp_path / "out")
    assert "No speech" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_too_little_speech_gives_no_figures(analyzed, talk):
    summary = analyzed(talk.audio.crop(0, 8).samples).summary
    names = ("breaths_per_min", "breath_group_s", "inhalation_s", "relative_depth")
    assert [summary[name] for name in names] == [None] * 4
    assert "Only" in summary["warnings"][0]


def test_long_silences_do_not_lower_the_rate(analyzed, talk, plain):
    quiet = np.zeros(60 * RATE)
    padded = analyzed(np.r_[quiet, talk.audio.samples, quiet, talk.audio.samples]).summary
    assert padded["breaths_per_min"] == pytest.approx(plain.summary["breaths_per_min"], abs=2)
    assert padded["speech_s"] == pytest.approx(2 * plain.summary["speech_s"], rel=0.15)


@pytest.mark.parametrize("length_s", [106.96, 107.04, 250])
def test_blocks_give_the_events_of_one_piece(monkeypatch, analyzed, talk, length_s):
    samples = np.resize(talk.audio.samples[: 37 * RATE + 123], round(length_s * RATE))
    whole = analyzed(samples)
    monkeypatch.setattr(blocks, "STEP_S", 120 if length_s > 200 else 60)
    shares = []
    cut = analyzed(samples, progress=shares.append)
    assert len(shares) == 1 + (length_s > 107)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    # Each block has its own level of speech, which can tip an event that lies on the threshold.
    for one, other in ((cut, whole), (whole, cut)):
        sure = one.events[one.events.score > 0.7][SPAN].to_numpy()
        apart_s = np.abs(sure[:, None] - other.events[SPAN].to_numpy()).max(axis=2)
        assert (apart_s < 0.1).sum(axis=1).tolist() == [1] * len(sure) != []
    np.testing.assert_allclose(cut.breathing.samples, whole.breathing.samples, atol=0.1)


def test_skipping_what_is_not_talk_changes_nothing(monkeypatch, analyzed, talk, tmp_path):
    model = load_model(STARTER / "breathing/fold-0")  # as one that cannot find speech itself
    save_model(replace(model, facts=model.facts | {"marks": []}, folder=tmp_path / "own"))
    hush = 1e-3 * np.resize(NOISE, 50 * RATE)
    samples = np.r_[hush, talk.audio.samples, hush]
    skipping = analyzed(samples, model=tmp_path / "own")
    monkeypatch.setattr(tracks, "_AROUND_SPEECH_S", 1000)
    assert skipping.events.equals(analyzed(samples, model=tmp_path / "own").events)
    assert skipping.summary["breaths"] > 5


def test_the_interval_of_the_rate_covers_the_true_one_and_narrows():
    rng, widths = np.random.default_rng(0), []
    for length_s in (30, 300):
        intervals = []
        for _ in range(400):
            times_s = np.cumsum(rng.gamma(5, 4 / 5, 200)) - 100  # 15 a minute
            times_s = times_s[(times_s > 0) & (times_s < length_s)]
            intervals.append(rate_interval(np.c_[times_s, times_s], np.array([[0, length_s]])))
        low, high = np.array(intervals).T
        assert 0.92 < np.mean((low <= 15) & (high >= 15)) < 0.995
        widths.append(np.median(high - low))
    assert widths[1] < widths[0] / 3


def test_the_interval_of_the_rate_worked_out_on_paper():
    times_s = np.arange(15) * 4.0 + 2
    # 14 equal cycles: c² = 4 * 0.45² / 17, and Student's 97.5 % point at 17 degrees is 2.110.
    factor = np.exp(2.110 * np.sqrt(15 * 4 * 0.45**2 / 17 + 1 / 6) / 15)
    found = rate_interval(np.c_[times_s, times_s], np.array([[0, 60]]))
    assert found == pytest.approx((15 / factor, 15 * factor), abs=0.051)


def test_a_channel_is_one_side_of_a_call(analyzed, talk, plain):
    speech, silence = talk.audio.samples, np.zeros(len(talk.audio))
    call = np.c_[speech, silence]
    assert analyzed(call, channel="left").events.equals(plain.events)
    assert analyzed(call, channel=1).summary["breaths_per_min"] is None
    with pytest.raises(InputError, match="one channel"):
        analyzed(call, channel="all")
    turns = np.c_[speech * (talk.audio.times < 20), speech * (talk.audio.times >= 20)]
    assert "--channel" in " ".join(analyzed(turns).summary["warnings"])
    assert "--channel" not in " ".join(analyzed(np.c_[speech, speech / 2]).summary["warnings"])


def test_poor_sound_is_named(analyzed, talk, plain):
    def said(samples):
        return " ".join(analyzed(samples).summary["warnings"])

    assert "telephone" not in " ".join(plain.summary["warnings"])
    assert "telephone" in said(telephone_band(talk.audio).samples)
    loud = maximum_filter1d(np.abs(talk.audio.samples), 800) > 0.2 * talk.audio.samples.max()
    assert "noise gate" in said(talk.audio.samples * loud)
    assert "noise gate" not in " ".join(plain.summary["warnings"])
    assert "clipped" in said(np.clip(30 * talk.audio.samples, -1, 1))


def test_a_folder_gives_a_list_and_warns_of_bad_files(talk, tmp_path):
    write_audio(tmp_path / "b/good.flac", talk.audio.crop(0, 3))
    (tmp_path / "bad.wav").write_text("no sound")
    with pytest.warns(InputWarning, match="bad.wav"):
        found = breathline.analyze(tmp_path)
    assert [analysis.summary["file"] for analysis in found] == ["good.flac"]


def test_figures_of_a_timeline_worked_out_on_paper():
    starts_s = [0, 4, 10, 100, 105]
    rows = [("breath", start_s, start_s + 0.5, 1) for start_s in starts_s]
    rows += [("cough", start_s, start_s + 0.3, 1) for start_s in (50, 50.5, 70)]
    times = np.arange(0, 120, 0.04)
    steps = sum(2.0 * (times > start_s + 0.25) for start_s in starts_s)
    line = Timeline(
        Signal(steps, 25),
        pd.DataFrame(rows, columns=["kind", "start_s", "end_s", "score"]).assign(
            evidence=["heard"] * 3 + ["inferred"] * 2 + ["heard"] * 3
        ),
        speech_s=np.array([[0.5, 12], [101, 108]]),
        talk_s=np.array([[0, 12], [100, 108]]),
    )
    figures = {
        "breaths_per_min": 15,  # 5 in 20 s
        "breaths": 5,
        "heard_share": 0.6,
        "music_s": 0,
        "breath_group_s": 4.5,  # of 3.5, 5.5 and 4.5; not the one across the silence
        "inhalation_s": 0.5,
        "relative_depth": 2,
        "coughs": 3,
        "cough_bouts": 2,
        "speech_s": 18.5,
        "talk_s": 20,
    }
    found, warnings = measure(line)
    assert found.pop("breaths_per_min_low") < 15 < found.pop("breaths_per_min_high")
    assert ({name: found[name] for name in figures}, warnings) == (figures, [])
    assert set(found) == {*figures, *FURTHER, *INTERVALS}


def test_importing_the_package_and_asking_for_help_stay_light():
    code = (
        "import sys, breathline.cli\n"
        "try: breathline.cli.main(['analyze', '--help'])\n"
        "except SystemExit: sys.exit(bool({'torch', 'numpy'} & set(sys.modules)))"
    )
    source = breathline.__path__[0] + "/.."
    assert subprocess.run([sys.executable, "-c", code], cwd=source, check=False).returncode == 0
