import numpy as np
import pandas as pd
import pytest
from scipy.signal import butter, sosfilt

from breathline import InputError, Signal, breath_events, read_audio, read_belt
from breathline.corpora.prepared import Recording
from breathline.dsp.gate import gated
from breathline.dsp.pitch import track_pitch
from breathline.dsp.spans import NO_SPANS
from breathline.dsp.voices import hoarse, whispered
from breathline.features.extractors import above_floor
from breathline.io.events import read_events
from breathline.studies.breathing.recipes import _belt_model, modelled_belt
from breathline.studies.breathing.recipes._pauses import find_pauses
from breathline.studies.breathing.recipes._splicing import Gap, Stock, splice, turned_down

RATE = 16000
BAND = butter(4, [1200, 4000], "bandpass", fs=RATE, output="sos")
CONTENTS = ["breath", "nothing", "click", "breath", "echo", "nothing", "breath", "click"]
BREATHS_S = np.array([[1.55, 1.9], [7.55, 7.9], [13.55, 13.9]])
PLAIN = {"short": 0, "splice": 0, "speed": (1, 1), "channel": 0}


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


def labelled(audio, breaths_s=BREATHS_S, name="a", speaker="a", **labels):
    events = pd.DataFrame(breaths_s, columns=["start_s", "end_s"]).assign(label="breath")
    return Recording(name, speaker, audio, labels, events=events)


def written(folder, row):
    """For each label, its (events, 2)."""
    events = read_events(folder / row["events"])
    return {label: rows[["start_s", "end_s"]].to_numpy() for label, rows in events.groupby("label")}


def test_the_labels_and_not_the_sound_decide_which_pause_has_a_breath(reading):
    pauses = find_pauses(reading, np.array([[1.55, 1.9], [3.5, 3.9]]), np.array([[5.5, 5.6]]))
    assert [p.sound for p in pauses] == [(155, 190), (350, 390), *[None] * 6]
    assert [p.is_unsure for p in pauses] == [False, False, True, *[False] * 5]
    assert pauses[0].rise_db > 15
    assert pauses[1].rise_db < 2


def test_a_pause_with_two_breaths_is_cut_between_them(reading):
    first, second, *_ = find_pauses(reading, np.array([[1.45, 1.6], [1.8, 1.95]]), NO_SPANS)
    assert (first.sound, first.last, second.first, second.sound) == (
        (145, 160),
        170,
        170,
        (180, 195),
    )


def test_spliced_breaths_are_where_the_labels_say_and_removed_ones_are_gone(reading):
    pauses = find_pauses(reading, BREATHS_S, NO_SPANS)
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
    gaps = [Gap(2, 2.5, (2.1, 2.4)), Gap(4, 4.4, None), Gap(6, 6.5, (6.1, 6.4))]
    gaps += [Gap(9, 9.3, None), Gap(11, 11.6, None), Gap(16, 16.5, (16.1, 16.4))]
    gaps += [Gap(17, 17.7, None), Gap(19, 19.7, None)]  # the first is too soon after a breath
    ends_s = _belt_model.inhalations(gaps, 22)[:, 1]
    assert ends_s == pytest.approx([2.4, 6.4, 11.6, 16.4, 19.7], abs=0.06)


def test_the_written_belt_peaks_at_the_written_breaths(reading, tmp_path):
    options = modelled_belt.Options(copies=3, short=0)
    sources = {"speech": [labelled(reading, name="../a b", speaker="007")]}
    rows = modelled_belt.write(options, sources, tmp_path)
    assert [(row["speaker"], row["data"]) for row in rows] == [("007", "modelled")] * 3
    for row in rows:
        belt, audio = read_belt(tmp_path / row["belt"]), read_audio(tmp_path / row["audio"])
        assert belt.duration_s == pytest.approx(audio.duration_s, abs=0.05)
        ends_s = written(tmp_path, row)["breath"][:, 1]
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
    pauses, floor_db = find_pauses(reading, BREATHS_S, NO_SPANS), hiss_db(reading, 3.5, 3.9)
    faint = turned_down(reading, pauses, Stock.of(reading, pauses), False, np.random.default_rng(3))
    assert hiss_db(reading, 1.6, 1.85) - floor_db > 15
    assert 0.5 < hiss_db(faint, 1.6, 1.85) - floor_db < 8
    assert hiss_db(faint, 1.92, 1.98) == pytest.approx(floor_db, abs=2)
    np.testing.assert_array_equal(faint.crop(2, 7).samples, reading.crop(2, 7).samples)


def test_a_silent_breath_is_a_breath_that_is_not_heard(reading, tmp_path):
    options = modelled_belt.Options(**PLAIN)
    (row,) = modelled_belt.write(options, {"speech": [labelled(reading)]}, tmp_path)
    marks = written(tmp_path, row)
    np.testing.assert_allclose(marks["heard"], BREATHS_S, atol=0.02)
    assert marks["breath"][:2, 1] == pytest.approx([1.9, 3.95], abs=0.06)
    np.testing.assert_allclose(marks["speech"][:2], [[0, 1.4], [2, 3.4]], atol=0.05)
    assert set(row["labelled_events"].split("+")) == {"breath", "heard", "speech", "music"}


def test_the_joins_between_sentences_teach_no_timing(reading, tmp_path):
    options = modelled_belt.Options(copies=3, **PLAIN)
    (row,) = modelled_belt.write(options, {"sentences": [labelled(reading)]}, tmp_path)
    marks = written(tmp_path, row)
    np.testing.assert_allclose(marks["breath"], BREATHS_S, atol=0.02)
    assert marks["unsure_breath"][:, 0] == pytest.approx([3.4, 5.4, 9.4, 11.4, 15.4], abs=0.1)


def test_a_gate_leaves_the_breaths_but_they_are_no_longer_heard(reading, tmp_path, monkeypatch):
    monkeypatch.setattr(modelled_belt, "through_call", lambda audio, _: gated(audio, 20, 60))
    options = modelled_belt.Options(**PLAIN | {"splice": 1, "calls": 1})
    (row,) = modelled_belt.write(options, {"speech": [labelled(reading)]}, tmp_path)
    marks = written(tmp_path, row)
    assert np.abs(marks["breath"][:, None] - BREATHS_S).max(axis=2).min(axis=0).max() < 0.02
    assert "heard" not in marks
    assert np.abs(read_audio(tmp_path / row["audio"]).crop(1.6, 1.85).samples).max() < 1e-3


def test_labels_and_belt_stay_on_their_speech_beside_music(reading, tmp_path):
    tone = np.sin(2 * np.pi * 3000 * np.arange(15 * RATE) / RATE).astype("f4")
    sources = {"speech": [labelled(reading)], "music": [Recording("m", "m", Signal(tone, RATE))]}
    options = modelled_belt.Options(**PLAIN, copies=12, interludes=1)
    rows, shifts_s = modelled_belt.write(options, sources, tmp_path), []
    assert ["belt" in row for row in rows] == [True] * 12 + [False] * 12
    for row in rows[:12]:
        marks, audio = written(tmp_path, row), read_audio(tmp_path / row["audio"])
        if "music" in marks:
            ((start_s, end_s),) = marks["music"]
            spectrum = np.abs(np.fft.rfft(audio.crop(start_s + 0.5, start_s + 1.5).samples))
            assert 2000 < spectrum.argmax() < 4300
            shifts_s.append(0 if start_s else end_s)
            np.testing.assert_allclose(marks["heard"], BREATHS_S + shifts_s[-1], atol=0.02)
            assert float(row["belt_offset_s"]) == pytest.approx(shifts_s[-1], abs=1e-3)
    assert min(shifts_s) == 0 < max(shifts_s)
    assert written(tmp_path, rows[-1])["music"].tolist() == [[0, 15]]


def test_unlabelled_speech_gets_the_breaths_that_the_starter_hears(real_data, tmp_path):
    audio = read_audio(real_data / "speech_with_belt/speech.wav", RATE)
    options = modelled_belt.Options(**PLAIN)
    (row,) = modelled_belt.write(options, {"speech": [Recording("a", "a", audio)]}, tmp_path)
    true_s = breath_events(read_belt(real_data / "speech_with_belt/belt.wav")).end_s.to_numpy()
    apart_s = np.abs(written(tmp_path, row)["heard"][:, 1, None] - true_s)
    assert (apart_s.min(axis=0) < 0.5).sum() >= 3


def test_a_changed_voice_loses_its_pitch_and_keeps_its_time(reading):
    rng = np.random.default_rng(0)
    voices = reading, hoarse(reading, rng), whispered(reading, rng)
    plain, rough, whisper = (track_pitch(v.crop(2.1, 3.3)).samples[:, 1].mean() for v in voices)
    assert plain > 0.95 > rough > whisper
    for voice in voices[1:]:
        assert len(voice) == len(reading)
        assert voice.crop(3.3, 3.38).samples.std() > 5 * voice.crop(3.44, 3.52).samples.std()


def test_a_long_last_pause_leaves_no_scrap_of_a_piece():
    gaps, options = [Gap(10, 20, None)], modelled_belt.Options(short=1)
    cuts = [modelled_belt._cuts(gaps, 20, options, np.random.default_rng(n)) for n in range(20)]
    assert min(end_s - start_s for pieces in cuts for start_s, end_s in pieces) > 0.2
