from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from breathline import InputError, Signal, breath_events, read_audio, read_belt
from breathline.corpora.prepared import Recording
from breathline.dsp.gate import gated
from breathline.features.extractors import above_floor
from breathline.io.events import read_events
from breathline.studies.breathing.recipes import _belt_model, _faint, modelled_belt
from breathline.studies.breathing.recipes._breath_labels import find_pauses
from breathline.studies.breathing.recipes._splicing import Gap, Stock, splice

RATE = 16000
BAND = butter(4, [1200, 4000], "bandpass", fs=RATE, output="sos")
CONTENTS = ["breath", "nothing", "click", "breath", "echo", "nothing", "breath", "click"]


@pytest.fixture(scope="module")
def reading():
    """Vowels of 1.4 s, and between them pauses of 0.6 s that hold `CONTENTS`."""
    rng = np.random.default_rng(0)
    t = np.arange(round(1.4 * RATE)) / RATE
    vowel = 0.1 * sum(np.sin(2 * np.pi * 130 * k * t) / k for k in range(1, 12))
    parts = [vowel]
    for content in CONTENTS:
        pause, hiss = np.zeros(9600), sosfilt(BAND, rng.standard_normal(9600))
        if content == "breath":
            pause[2400:8000] = 0.003 * hiss[:5600] * np.hanning(5600) ** 0.5
        elif content == "click":
            pause[4000:4300] = 0.01 * hiss[:300]
        elif content == "echo":
            pause = 0.005 * hiss * np.exp(-np.arange(9600) / 900)
        parts += [pause, vowel]
    samples = np.concatenate(parts)
    return Signal((samples + 2e-4 * rng.standard_normal(len(samples))).astype("f4"), RATE)


def hiss_db(audio, start_s, end_s):
    return 10 * np.log10(np.mean(sosfilt(BAND, audio.crop(start_s, end_s).samples) ** 2))


def test_only_a_lasting_hiss_is_labelled_a_breath(reading):
    pauses = find_pauses(reading)
    assert [p.verdict for p in pauses] == ["breath" if c == "breath" else "none" for c in CONTENTS]
    assert np.array(pauses[0].sound) / 100 == pytest.approx([1.55, 1.9], abs=0.06)


def test_spliced_breaths_are_where_the_labels_say_and_removed_ones_are_gone(reading):
    pauses = find_pauses(reading)
    stock, floor_db = Stock.of(reading, pauses), hiss_db(reading, 3.5, 3.9)
    put_in, taken_out = [], []
    for seed in range(8):
        audio, gaps = splice(reading, pauses, stock, 1.0, np.random.default_rng(seed))
        for gap, content in zip(gaps, CONTENTS, strict=True):
            assert np.std(audio.crop(gap.end_s + 0.03, gap.end_s + 1.3).samples) > 0.08
            if gap.breath_s:
                put_in.append(hiss_db(audio, *gap.breath_s) - floor_db)
            elif content == "breath":
                taken_out.append(hiss_db(audio, gap.end_s - 0.3, gap.end_s - 0.05) - floor_db)
    assert len(put_in) > 20
    assert min(put_in) > 3
    assert len(taken_out) > 4
    assert np.abs(taken_out).max() < 2


def test_silent_breaths_are_added_only_where_the_lungs_need_them():
    gaps = [Gap(2, 2.5, (2.1, 2.4)), Gap(4, 4.5, None), Gap(6, 6.5, (6.1, 6.4))]
    gaps += [Gap(9, 9.3, None), Gap(11, 11.6, None), Gap(16, 16.5, (16.1, 16.4))]
    ends_s = _belt_model.inhalations(gaps, 18)[:, 1]
    assert ends_s == pytest.approx([2.4, 6.4, 11.6, 16.4], abs=0.06)


def test_the_written_belt_peaks_at_the_written_breaths(reading, tmp_path):
    options = modelled_belt.Options(copies=3, short=0)
    sources = {"speech": [Recording("../a b", "007", reading)]}
    rows = modelled_belt.write(options, sources, tmp_path)
    assert [(row["speaker"], row["data"]) for row in rows] == [("007", "modelled")] * 3
    for row in rows:
        belt, audio = read_belt(tmp_path / row["belt"]), read_audio(tmp_path / row["audio"])
        assert belt.duration_s == pytest.approx(audio.duration_s, abs=0.05)
        ends_s = read_events(tmp_path / row["events"]).end_s.to_numpy()
        peaks_s = breath_events(belt).end_s.to_numpy()
        assert len(peaks_s) >= 2
        assert np.abs(peaks_s[:, None] - ends_s).min(axis=1).max() < 0.15
    assert modelled_belt.write(options, sources, tmp_path / "again") == rows
    assert (tmp_path / "again/00002.wav").read_bytes() == (tmp_path / "00002.wav").read_bytes()


def test_a_recording_without_pauses_is_refused(tmp_path):
    silence = Recording("s", "s", Signal(np.zeros(5 * RATE, "f4"), RATE), origin="row 7")
    with pytest.raises(InputError, match=r"row 7 .* too few"):
        modelled_belt.write(modelled_belt.Options(), {"speech": [silence]}, tmp_path)


def test_features_ignore_gain_and_put_the_floor_at_zero(reading):
    loud = above_floor.extract(reading, above_floor.Options())
    quiet = above_floor.extract(reading.with_samples(reading.samples / 50), above_floor.Options())
    assert np.abs(loud.samples - quiet.samples).max() < 0.01
    assert abs(loud.crop(3.5, 3.9).samples[:, :40].mean()) < 0.3
    assert loud.crop(1.65, 1.8).samples[:, 18:28].mean() > 1.5


def test_an_official_test_recording_stays_in_the_test_split(reading, tmp_path):
    sources = {"speech": [Recording("a", "007", reading, {"split": "test"})]}
    rows = modelled_belt.write(modelled_belt.Options(), sources, tmp_path)
    assert {row["split"] for row in rows} == {"test"}


def test_a_breath_that_is_turned_down_barely_shows_and_is_still_labelled(reading):
    pauses, floor_db = find_pauses(reading), hiss_db(reading, 3.5, 3.9)
    faint = _faint.turned_down(reading, pauses, Stock.of(reading, pauses), np.random.default_rng(3))
    assert hiss_db(reading, 1.6, 1.85) - floor_db > 15
    assert 0.5 < hiss_db(faint, 1.6, 1.85) - floor_db < 8
    assert hiss_db(faint, 1.92, 1.98) == pytest.approx(floor_db, abs=2)
    np.testing.assert_array_equal(faint.crop(2, 7).samples, reading.crop(2, 7).samples)


def test_doubt_is_never_labelled_as_no_breath(reading):
    silent = find_pauses(reading)[1]
    hump = replace(silent, verdict="unsure", rise_db=3, sound=(silent.last - 30, silent.last - 15))
    pauses = [silent, replace(silent, trace_db=5), replace(silent, last=silent.last + 30), hump]
    running, joined = _faint.with_faint_breaths(pauses), _faint.between_sentences(pauses)
    assert [pause.verdict for pause in running] == ["none", "unsure", "unsure", "breath"]
    assert [pause.verdict for pause in joined] == ["none", "unsure", "unsure", "unsure"]


def test_a_long_join_between_sentences_is_written_as_unsure(reading, tmp_path):
    room = reading.crop(3.45, 3.95).samples
    audio = reading.with_samples(np.insert(reading.samples, round(3.7 * RATE), np.tile(room, 3)))
    options = modelled_belt.Options(copies=3, short=0, splice=0, speed=(1, 1), channel=0)
    (row,) = modelled_belt.write(options, {"sentences": [Recording("a", "a", audio)]}, tmp_path)
    events = read_events(tmp_path / row["events"])
    assert events.label.tolist() == ["breath", "unsure", "breath", "breath"]
    assert events.loc[1, ["start_s", "end_s"]].tolist() == pytest.approx([3.4, 5.5], abs=0.05)


def test_a_call_keeps_the_speaker_s_own_pauses(reading, tmp_path, monkeypatch):
    monkeypatch.setattr(modelled_belt, "through_call", lambda audio, _: gated(audio, 20, 60))
    options = modelled_belt.Options(short=0, splice=1, speed=(1, 1), calls=1)
    (row,) = modelled_belt.write(options, {"speech": [Recording("a", "a", reading)]}, tmp_path)
    ends_s = read_events(tmp_path / row["events"]).end_s.tolist()
    assert ends_s == pytest.approx([1.9, 7.9, 13.9], abs=0.06)
    assert np.abs(read_audio(tmp_path / row["audio"]).crop(1.6, 1.85).samples).max() < 1e-3


def test_a_long_last_pause_leaves_no_scrap_of_a_piece():
    gaps, options = [Gap(10, 20, None)], modelled_belt.Options(short=1)
    cuts = [modelled_belt._cuts(gaps, 20, options, np.random.default_rng(n)) for n in range(20)]
    assert min(end_s - start_s for pieces in cuts for start_s, end_s in pieces) > 0.2
