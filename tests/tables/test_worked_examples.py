"""Whole rows whose figures were worked out on paper, or come from scipy or statsmodels."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from statsmodels.tsa.stattools import adfuller
from tabled import (
    LOUDNESS,
    LSTM,
    MAJORITY,
    MEDIAN,
    RULE,
    bursts,
    estimates,
    guesses,
    signals,
    take,
    wave,
)

from breathline import Signal
from breathline.studies.breath_id.recipes import breaths


def assert_row(row, tolerance=1e-5, **expected):
    found = {name: row[name] for name in expected}
    assert found == pytest.approx(expected, rel=tolerance, abs=1e-9, nan_ok=True)


@pytest.fixture
def two_belts(bench):
    """`a` is right but half as deep. `b` has 4 breaths for 6, each 1.25 s from the nearest."""
    bench.corpus("field", [take("a", wave(10)), take("b", wave(12, 30), seconds=30)])
    bench.model("s", LSTM, score=0.25, parameters=7)
    bench.system("s", LSTM, signals(a=wave(10) / 2, b=wave(8, 30)))
    return bench


def test_breathing(two_belts):
    row = two_belts.row("breathing")
    assert_row(row, r=0.5, r_low=np.nan, r_high=np.nan, mse=(1 / 8 + 1) / 2, ccc=0.4)
    assert_row(row, r_pooled=15 / (22.5 * 45) ** 0.5, rate_true=11, rate_pred=9, rate_mae=2)
    assert_row(row, rate_error_pct=200 / 11, rate_bias_pct=-200 / 11)
    assert_row(row, event_sensitivity=10 / 16, event_precision=10 / 14, event_f1=20 / 30)
    assert_row(row, recordings=2, speakers=2, minutes=1.5, events=16, tidal_recordings=2)
    # A cosine's area above its troughs is half its period, in units of its range.
    assert_row(row, 0.01, tidal_error_pct=100 * (6.75 / 5.5 - 1))
    assert (row.model, row.window_s, row.mixed_code) == ("lstm", 4, False)
    assert two_belts.row("breathing", tolerance_s=1.4).event_precision == 1
    two_belts.job["system_code"]["s"] = "newer"
    assert two_belts.row("breathing").mixed_code


def test_a_flat_prediction_scores_zero_and_has_no_tidal_volume(bench):
    bench.corpus("field", [take("a", wave(10))])
    bench.system("s", RULE, signals(a=np.full(1500, 0.3)))
    assert_row(
        bench.row("breathing"), r=0, r_pooled=0, ccc=0, belt_recordings=1, tidal_recordings=0
    )


def test_representations(two_belts):
    row = two_belts.row("representations")
    assert_row(row, ccc=1.6 / 3, r=2 / 3, rmse=((1 / 8 + 1 / 8 + 1) / 3) ** 0.5, ber=10 / 16)
    assert_row(row, rate_mae=4 / 3, acc_2bpm=2 / 3, segments=3, validation_r=0.25, parameters=7)


@pytest.mark.parametrize(
    ("seconds", "gap_s", "segments"), [(44, 0, 1), (46, 0, 2), (10, 0, 1), (60, 14, 2), (60, 16, 1)]
)
def test_segments_take_a_short_rest_in_and_leave_a_long_gap_out(bench, seconds, gap_s, segments):
    belt = wave(10, seconds)
    belt[750 : 750 + 25 * gap_s] = np.nan
    bench.corpus("field", [take("a", belt, seconds=seconds)])
    bench.system("s", RULE, signals(a=wave(10, seconds)))
    assert_row(bench.row("representations"), segments=segments, ccc=1)


def test_one_breath_in_thirty_seconds_is_within_two_a_minute(bench):
    bench.corpus(
        "field", [take("a", wave(10, 30), seconds=30), take("b", wave(12, 25), seconds=25)]
    )
    bench.system("s", RULE, signals(a=wave(12, 30), b=wave(14.4, 25)))
    assert_row(bench.row("representations"), rate_mae=2.2, acc_2bpm=0.5)


def test_a_submission_is_the_mean_of_the_folds_at_the_challenges_times(bench):
    listed = replace(take("u", split="unlabelled"), belt=Signal(np.full(3, np.nan), 25, 0.04))
    bench.corpus("field", [take("a"), listed])
    bench.system("s", RULE, signals(0, u=[0, 1, 2.0], a=[0, 0]), signals(1, u=[0, 3, 6.0]))
    expected = [["u.wav", 0.04, 2], ["u.wav", 0.08, 4], ["u.wav", 0.12, 4]]
    assert bench.table("submission").to_numpy().tolist() == expected


def test_joint(bench):
    coughs = [(t, t + 0.3, "cough") for t in (10, 20, 30)]
    bench.corpus("field", [take("a", events=coughs, seconds=1800), take("b", seconds=1800)])
    found = [("a", 10, 10.3, 0.5), ("a", 20, 20.3, 0.49), ("b", 5, 5.3, 0.9)]
    bench.system("s", LOUDNESS, bursts(found))
    row = bench.row("joint")
    assert_row(row, precision=0.5, sensitivity=1 / 3, f1=0.4)
    assert_row(row, false_per_hour=1, minutes=60, speakers=2, events=3)


def test_spirometry(bench):
    true, predicted = [2, 3, 4, 5], np.array([2.5, 2, 4.25, 7])
    bench.corpus("field", [take(n, fvc=str(v)) for n, v in zip("abcd", true, strict=True)])
    rows = estimates(**dict(zip("abcd", predicted, strict=True)))
    sweep = {"filter_size": 5, "prediction_size_5": predicted, "prediction_size_15": 4.0}
    bench.system(
        "s", MEDIAN, rows.assign(**sweep, validation_mae_size_5=1, validation_mae_size_15=2)
    )
    bias, spread = 1.75 / 4, 1.96 * np.std(predicted - true, ddof=1)
    row = bench.row("spirometry")
    assert_row(
        row, mae=3.75 / 4, bias=bias, agreement_low=bias - spread, agreement_high=bias + spread
    )
    assert_row(row, r=scipy.stats.pearsonr(true, predicted)[0], coverage_pct=50, interval_width=1)
    assert_row(row, filter_size=5, validation_mae=1, left_out=0)
    row = bench.row("spirometry", by_filter_size=True)
    assert_row(row, filter_size=15, mae=1, validation_mae=2, coverage_pct=np.nan)


def test_spirometry_tests_against_the_reference_on_shared_recordings(bench):
    names = list("abcdef")
    bench.corpus("field", [take(n, fvc="3") for n in names] + [take("g", speaker="a", fvc="3")])
    bench.system("cdnn", MEDIAN, estimates(**{n: 3.1 + i / 10 for i, n in enumerate(names)}))
    bench.system("s", MEDIAN, estimates(**dict.fromkeys(names, 3.0), g=9))
    table = bench.table("spirometry")
    assert table.p_vs_reference.tolist() == pytest.approx([np.nan, 2 / 2**6], nan_ok=True)


def test_breath_id(bench):
    sides = dict(zip("abcde", "xxxxy", strict=True))
    bench.corpus(
        "field", [take(n, side=s, speaker=max(n, "c")) for n, s in sides.items()] + [take("f")]
    )
    bench.system("s", MAJORITY, guesses(a="x", b="x", c="y", d="y", e="y", f="x"))
    row = bench.row("breath_id")
    assert_row(row, accuracy=0.6, balanced_accuracy=0.75)
    assert_row(row, classes=2, breaths=5, speakers=3, left_out=1)
    assert row.kept_apart == "corpus"
    first, second = bench.table("breath_id_classes").to_dict("records")
    assert_row(first, precision=1, recall=0.5, f1=2 / 3, support=4)
    assert_row(second, precision=1 / 3, recall=1, f1=0.5, support=1)
    assert (first["mistaken_for"], pd.isna(second["mistaken_for"])) == ("y", True)


def test_breath_statistics(bench):
    lengths_s = {"a": 0.3, "b": 0.6, "c": 1.5}
    bench.corpus("field", [take(n, seconds=s, speaker=max(n, "b")) for n, s in lengths_s.items()])
    whole, first, _ = bench.table("breath_statistics").to_dict("records")
    assert_row(whole, breaths=3, mean_s=0.8, min_s=0.3, median_s=0.6, max_s=1.5, uncut_pct=200 / 3)
    assert_row(first, breaths=2, mean_s=0.45, uncut_pct=100)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_stationarity(bench):
    noise = np.random.default_rng(0).standard_normal((3, 200))
    sounds = [noise[0], noise[1], noise[2].cumsum(), np.ones(200)]
    audio = [Signal(np.c_[np.ones(200), x].astype(np.float32), 100) for x in sounds]
    bench.corpus("field", [replace(take(str(i)), audio=x) for i, x in enumerate(audio)])
    assert [adfuller(x)[1] < 0.1 for x in sounds[:3]] == [True, True, False]
    table = bench.table("stationarity", channel=1)
    assert table.level.tolist() == [0.01, 0.05, 0.1] * 2
    for row in table.to_dict("records"):
        assert_row(row, stationary=2, non_stationary=1, non_stationary_pct=100 / 3, left_out=1)


def test_breath_extraction(bench, monkeypatch):
    found = np.array([[1.1, 1.8], [5, 5.5], [7, 8], [9, 9.5]])
    monkeypatch.setattr(breaths, "search", lambda audio, options: found)
    labelled = [(5, 5.5, "breath"), (1, 1.5, "breath"), (3, 3.5, "breath"), (7, 8, "cough")]
    others = [take("b", events=[(1, 2, "cough")]), take("c")]
    bench.corpus("field", [take("a", events=labelled), *others])
    row = bench.row("breath_extraction", rules={"raw": {"highpass_hz": 0}})
    assert_row(row, breaths=3, candidates=4, matched=2, sensitivity=2 / 3, precision=0.5)
    assert_row(row, edge_error_s=0.1, left_out=2)
    rules = {name: {"highpass_hz": 0, "pause_end_db": -9} for name in "za"}
    assert bench.table("breath_extraction", rules=rules).rule.tolist() == ["z", "a"]


def test_a_recipe_searches_a_recording_that_is_labelled_for_coughs_alone(monkeypatch, tmp_path):
    monkeypatch.setattr(breaths, "search", lambda audio, options: np.array([[3, 4.0]]))
    speech = [
        take("a", events=[(1, 2, "cough")]),
        take("b", events=[(1, 2, "breath")]),
        take("c", events=[]),
    ]
    rows = breaths.write(breaths.Options(highpass_hz=0), {"speech": speech}, tmp_path)
    assert [(row["source"], float(row["source_start_s"])) for row in rows] == [("a", 3), ("b", 1)]
    assert set(pd.read_csv(tmp_path / "review.csv").labelled_events) == {"breath"}


def test_within_a_corpus_the_table_says_what_was_kept_apart(bench):
    bench.test = "lab"
    bench.corpus("lab", [take("a", side="x")])
    bench.system("s", MAJORITY, guesses(a="x"))
    assert bench.row("breath_id").kept_apart == "speaker"


def test_joint_counts_no_clip_and_no_unlabelled_row(bench):
    skipped = [take("a", label="cough"), take("b", split="unlabelled"), take("c")]
    bench.corpus("field", [*skipped, take("d")])
    bench.system("s", LOUDNESS, bursts([(name, 1, 1.3, 0.9) for name in "abd"]))
    assert_row(bench.row("joint"), minutes=1, false_per_hour=60, left_out=1)


def test_spirometry_notes_how_much_of_a_system_is_left_out(bench):
    bench.corpus("field", [take(name, fvc="3") for name in "abc"])
    bench.system("void", MEDIAN, estimates(a=np.nan).assign(note="why"))
    bench.system("some", MEDIAN, estimates(a=3, b=3, c=np.nan).assign(note="why"))
    expected = "void is left out: why. some is left out for 1 recording(s): why."
    assert bench.row("spirometry").note == expected


@pytest.mark.parametrize("scale", [1, 1e-4])
def test_pooled_r_is_scipys_whatever_the_offset_and_scale(bench, scale):
    belt, predicted = scale * (wave(10) + 3), scale * (wave(10) + wave(12) - 2)
    bench.corpus("field", [take("a", belt)])
    bench.system("s", RULE, signals(a=predicted))
    assert_row(bench.row("breathing"), r_pooled=scipy.stats.pearsonr(belt, predicted)[0])


def test_a_tidal_volume_counts_only_where_both_signals_have_one(bench):
    bench.corpus("field", [take("a", wave(10)), take("b", wave(10, 12), seconds=12)])
    bench.system("s", RULE, signals(a=wave(10), b=wave(30, 12)))
    assert_row(bench.row("breathing"), tidal_bias_pct=0, tidal_recordings=1)


def test_joint_names_the_sound_that_a_false_breath_ends_on(bench):
    events = [(2, 3, "breath"), (8.8, 8.9, "laugh"), (14, 14.6, "knock"), (21.1, 22, "knock")]
    bench.corpus("field", [take("a", events=events, seconds=24)])
    bench.system("s", RULE, signals(a=wave(10, 24)))
    assert bench.row("joint").false_on == "other 2; laugh 1"


def test_no_false_alarm_has_the_poisson_bound_of_none(bench):
    bench.corpus("field", [take("a", seconds=1800)])
    bench.system("s", LOUDNESS, bursts([("a", 1, 2, 0.1)]))
    row = bench.row("joint")
    assert_row(row, false_per_hour_high=-2 * np.log(0.025), minutes=30, detector=np.nan)


def test_spirometry_counts_what_is_left_out_for_each_vowel(bench):
    bench.corpus("field", [take("a", fvc="3"), take("b", fvc="3"), take("c")])
    bench.system("s", MEDIAN, estimates(vowel="u", a=3), estimates(b=3, c=3))
    table = bench.table("spirometry")
    assert (table.vowel.tolist(), table.left_out.tolist()) == (["u", "a"], [0, 1])


def test_a_system_without_an_encoder_shows_no_layer(bench):
    bench.corpus("field", [take("a", wave(10))])
    for name, settings in {"rule": RULE, "fused": LSTM | {"fuse": ["x"]}}.items():
        bench.system(name, settings | {"layer": 2, "keep_pct": 100}, signals(a=wave(10)))
    assert bench.table("representations")[["layer", "kept_pct"]].isna().all(axis=None)


def test_each_segment_counts_its_own_breaths_also_after_a_gap(bench):
    belt = wave(10, 90)
    belt[:600] = np.nan
    bench.corpus("field", [take("a", belt, seconds=90)])
    bench.system("s", RULE, signals(a=np.r_[wave(10, 30), wave(14, 30), wave(8, 30)]))
    assert_row(bench.row("representations"), segments=2, rate_mae=(4 + 2) / 2)


@pytest.mark.parametrize(("extractor", "mode"), [("hht", "phase"), ("logmel", "logmel")])
def test_breath_id_says_what_a_system_heard(bench, extractor, mode):
    bench.corpus("field", [take("a", side="x")])
    bench.job["features"]["f"] = {"extractor": extractor}
    heard = {"features": ["f"], "channels": "all", "overlapped": True, "feature_mode": "phase"}
    bench.system("s", MAJORITY | heard, guesses(a="x"))
    assert bench.row("breath_id")[["channels", "feature_mode"]].tolist() == ["all_overlapped", mode]
