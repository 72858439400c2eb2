"""The mixer, the esc50 layout and coughs in the simulator."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import soundfile

from breathline import InputError
from breathline.corpora.splits import split
from breathline.dsp.signal import Signal
from breathline.io.events import read_events
from breathline.studies.breathing.simulators import read
from breathline.studies.cough.layouts import esc50
from breathline.studies.cough.recipes import mix
from breathline.studies.cough.simulators import sounds


def tone(hz, spans_s, duration_s, start_s=0.0):
    times = start_s + np.arange(round(duration_s * 16000)) / 16000
    is_on = sum((times >= low) & (times < high) for low, high in spans_s)
    return Signal((0.1 * np.sin(2 * np.pi * hz * times) * is_on).astype(np.float32), 16000, start_s)


def heard(path, hz):
    """The spans in which a tone sounds."""
    samples = soundfile.read(path)[0]
    turned = (samples * np.exp(2j * np.pi * hz * np.arange(len(samples)) / 16000))[
        : len(samples) // 160 * 160
    ]
    is_on = np.abs(turned.reshape(-1, 160).mean(axis=1)) > 0.02
    return np.flatnonzero(np.diff(is_on, prepend=False, append=False)).reshape(-1, 2) / 100


@pytest.fixture
def sources(recording):
    """Speech is 500 Hz, breaths 1 kHz, coughs 2 kHz and knocks 3 kHz. Speech starts at 100 s."""
    starts_s = 100 + np.arange(0, 30, 3.0)
    words = tone(500, np.c_[starts_s + 1, starts_s + 2.5], 30, 100)
    breaths_s = np.c_[starts_s + 0.4, starts_s + 0.9]
    speech = words.with_samples(words.samples + tone(1000, breaths_s, 30, 100).samples)
    return {
        "speech": [recording("../talk", speech, [(*span, "breath") for span in breaths_s])],
        "coughs": [
            recording(f"c{i}", tone(2000, [(0.5, 0.8), (1, 1.3)], 2), label="cough")
            for i in range(10)
        ],
        "sounds": [recording("k", tone(3000, [(1, 1.2)], 2), label="knock")],
    }


@pytest.mark.parametrize("placement", ["pause", "overlay"])
def test_everything_in_a_mixture_is_where_its_labels_say(sources, tmp_path, placement):
    options = mix.Options(bouts_per_min=6, sounds_per_min=4, placement=placement, level_db=(0, 0))
    [row] = mix.write(options, sources, tmp_path)
    events, path = read_events(tmp_path / row["events"]), tmp_path / row["audio"]
    assert events.label.value_counts().to_dict() == {"breath": 10, "cough": 6, "knock": 2}
    for label, hz, slack_s in [("breath", 1000, 0.02), ("cough", 2000, 0.04), ("knock", 3000, 0.2)]:
        spans_s = events.loc[events.label == label, ["start_s", "end_s"]]
        np.testing.assert_allclose(spans_s, heard(path, hz), atol=slack_s)
    np.testing.assert_allclose(np.diff(heard(path, 500))[:, 0], [1.5] * 10, atol=0.02)
    assert (soundfile.info(path).duration > 32) == (placement == "pause")


def test_a_belt_goes_into_the_mixture_as_breath_events(sources, tmp_path):
    belt = Signal(np.cos(2 * np.pi * (np.arange(750) / 25 - 2.5) / 5), 25, 100)
    speech = replace(sources["speech"][0], events=None, belt=belt)
    [row] = mix.write(mix.Options(), {"speech": [speech]}, tmp_path)
    ends_s = read_events(tmp_path / row["events"]).end_s
    np.testing.assert_allclose(ends_s.iloc[-5:], [7.5, 12.5, 17.5, 22.5, 27.5], atol=0.1)


def test_held_out_coughs_are_those_that_no_system_learnt_from(sources, tmp_path):
    [row] = mix.write(mix.Options(bouts_per_min=20, held_out=("coughs",)), sources, tmp_path)
    parts = split(sources["coughs"], {"folds": 1, "split_seed": 0}, 0)
    assert set(json.loads(row["mixed_speakers"])) - {"k"} == parts["test"]


def test_the_telephone_channel_removes_the_highs(sources, tmp_path, hisses):
    speech = replace(sources["speech"][0], audio=hisses([(0, 3, -20)], 3), events=None)
    [row] = mix.write(mix.Options(telephone=True, mp3_kbit_s=24), {"speech": [speech]}, tmp_path)
    power = np.abs(np.fft.rfft(soundfile.read(tmp_path / row["audio"])[0])) ** 2  # 3 bins a hertz
    assert max(power[:300].mean(), power[12600:].mean()) < 1e-3 * power[1500:9000].mean()


@pytest.mark.parametrize(
    ("options", "swap", "message"),
    [
        ({"sound_labels": ("nock",)}, {}, "names nock, but `sounds` has only knock"),
        ({}, {"coughs": "sounds"}, "no recording whose `label` is `cough`"),
        ({"bouts_per_min": 500}, {}, "row ../talk: There is no room"),
    ],
)
def test_the_mixer_says_what_it_lacks(sources, tmp_path, options, swap, message):
    swapped = sources | {role: sources[other] for role, other in swap.items()}
    with pytest.raises(InputError, match=message):
        mix.write(mix.Options(**options), swapped, tmp_path)


def test_esc50_keeps_its_folds_and_sources(tmp_path):
    with pytest.raises(InputError, match=r"esc50\.csv is missing"):
        esc50.rows(tmp_path)
    (tmp_path / "meta").mkdir()
    head = "filename,fold,target,category,esc10,src_file,take\n"
    lines = ["1-7-A-24.wav,1,24,coughing,False,7,A", "1-7-B-24.wav,1,24,coughing,False,7,B"]
    lines.append("2-7-A-0.wav,2,0,dog,True,7,A")
    (tmp_path / "meta/esc50.csv").write_text(head + "\n".join(lines))
    rows = pd.DataFrame(esc50.rows(tmp_path))
    assert rows.label.tolist() == ["cough", "cough", "dog"]
    assert rows.audio[2] == "audio/2-7-A-0.wav"
    assert rows.groupby("speaker").fold.agg(list).tolist() == [["1", "1"], ["2"]]
    (tmp_path / "meta/esc50.csv").write_text(head.replace("fold", "x") + lines[0])
    with pytest.raises(InputError, match="no column fold"):
        esc50.rows(tmp_path)


def test_a_simulated_cough_is_heard_and_drops_the_belt(tmp_path):
    [row] = read.write(read.Options(speakers=1, duration_s=60, bouts_per_min=6), tmp_path)
    coughs = read_events(tmp_path / row["events"]).query("label == 'cough' and end_s < 59")
    audio = Signal(*soundfile.read(tmp_path / row["audio"]))
    belts = pd.read_csv(tmp_path / row["belt"])
    belt = Signal((belts.chest + belts.abdomen).to_numpy(), 50)
    falls = belt.at(coughs.start_s) - belt.at(coughs.start_s + 0.3)
    ordinary = np.median(belt.samples[:-15] - belt.samples[15:])
    assert len(coughs) >= 5
    assert falls.min() > 2 * ordinary > 0
    for start_s in coughs.start_s:
        before, after = (audio.crop(start_s + a, start_s + a + 0.05) for a in (-0.05, 0))
        assert after.samples.std() > 3 * before.samples.std()


def test_more_simulated_clips_change_none_of_the_others(tmp_path):
    sounds.write(sounds.Options(coughs=1, others=1), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    rows = sounds.write(sounds.Options(coughs=2, others=2), tmp_path)
    assert [row["label"] for row in rows] == ["cough", "cough", "knock", "clap"]
    assert before == {path: path.read_bytes() for path in before}


@pytest.mark.parametrize(
    ("events", "labels", "alone", "with_coughs"),
    [
        (None, {}, "cough", "cough"),
        ([], {}, "breath+cough", "breath+cough"),
        ([(101, 102, "cough")], {}, "cough", "cough"),
        ([(101, 102, "breath")], {}, "breath", "breath+cough"),
        ([(101, 102, "breath")], {"labelled_events": "breath"}, "breath", "breath"),
        ([(101, 102, "laugh")], {}, "none", "cough"),
    ],
)
def test_a_mixture_labels_what_its_speech_did(
    sources, recording, tmp_path, events, labels, alone, with_coughs
):
    speech = [
        recording("s", sources["speech"][0].audio.crop(100, 104), events, split="test", **labels)
    ]
    for more, expected in (({}, alone), ({"coughs": sources["coughs"][:1]}, with_coughs)):
        [row] = mix.write(mix.Options(), {"speech": speech, **more}, tmp_path)
        assert (row["labelled_events"], row["split"]) == (expected, "test")
