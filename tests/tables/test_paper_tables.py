"""The kinds of table that one paper needs, on studies whose figures can be worked out by hand."""

import numpy as np
import pytest
from tabled import LSTM, MAJORITY, RULE, guesses, signals, take, wave

from breathline import InputError, Signal, paths
from breathline.corpora.prepared import Recording
from breathline.io.stored import write_parquet
from breathline.studies.breathing.tables.challenge import rescaled


def person(name, speaker=None, **labels):
    return take(name, speaker=speaker, seconds=1, **{k: str(v) for k, v in labels.items()})


def test_a_cohort_counts_people_and_not_their_takes(bench):
    ann = {"speaker": "ann", "group": "patient", "sex": "Female", "age": 30, "fvc": 2, "fev1": 1}
    people = [
        *(person(f"ann{i}", **ann) for i in range(3)),
        person("bob", group="Patient", sex="M", age=50, fvc=4, fev1=3),
        person("cy", group="control", sex="f", age="NA", fvc=3),
        person("di", age=70),
    ]
    bench.corpus("field", people)
    table = bench.table("cohort").set_index("group")
    assert list(table.index) == ["control", "patient", "unknown", "all"]
    patients = table.loc["patient"]
    assert list(patients[["speakers", "male", "female", "recordings"]]) == [2, 1, 1, 4]
    assert list(patients[["age", "age_sd", "fvc", "fev1_fvc"]]) == pytest.approx(
        [40, 200**0.5, 3, (1 / 2 + 3 / 4) / 2], rel=1e-4
    )
    assert list(table.loc["all", ["speakers", "age", "age_n", "fev1_n"]]) == [4, 50, 3, 2]
    assert "height" not in table
    assert list(bench.table("cohort", group="clinic").group) == ["all"]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"sex": "m"}, "row b: speaker 'ann' has the sex 'm', but 'f' in row a"),
        ({"fvc": 3200}, "row b: fvc is 3200"),
        ({"age": "old"}, "row b: age"),
    ],
)
def test_a_cohort_refuses_what_cannot_be(bench, second, message):
    bench.corpus("field", [person("a", "ann", sex="f"), person("b", "ann", **second)])
    with pytest.raises(InputError, match=message):
        bench.table("cohort")


def test_rates_by_speaker_leave_out_the_belts_gaps(bench):
    half = np.where(np.arange(1500) < 750, wave(20), np.nan)
    takes = [take("a1", wave(10), speaker="a"), take("a2", wave(14), speaker="a")]
    bench.corpus("field", [*takes, take("b", half), take("no_belt")])
    table = bench.table("breathing_rates")
    assert list(table.rate) == pytest.approx([12, 20, 44 / 3], rel=1e-4)
    assert table.rate_sd[0] == pytest.approx(8**0.5, rel=1e-4)
    assert list(table.minutes) == [2, 0.5, 2.5]
    histogram, by_speaker = bench.figure("rate_spread").axes
    assert sum(bar.get_height() for bar in histogram.patches) == 3
    assert list(by_speaker.lines[0].get_ydata()) == pytest.approx([12, 20])
    assert len(bench.figure("speech_and_belt").axes[1].lines[1].get_xdata()) == 14


def test_an_outputs_offset_and_size_are_reported_and_drawn_as_they_are(bench):
    bench.corpus("field", [take("a", wave(10))])
    bench.system("net", LSTM, signals(a=3 * wave(10) + 2))
    row = bench.row("output_scale")
    assert list(row[["offset", "sd_ratio", "r", "mse"]]) == pytest.approx([2, 3, 1, 4 / 2 + 4])
    assert bench.figure("unscaled_prediction").axes[0].lines[1].get_ydata().max() == pytest.approx(
        5
    )


def test_validation_scores_come_from_each_folds_own_predictions(bench):
    bench.test = "lab"
    bench.corpus("lab", [take(name, wave(12)) for name in "abc"])
    tested = [signals(0, a=-wave(12)), signals(1, c=-wave(12))]
    bench.system("net", LSTM, *tested, heard=[("b", "c"), ("b", "a")])
    for fold, gain in enumerate([1, 3]):  # their mean, 2, would score 0.8 and 0.71
        folder = paths.model("lab", "net", fold)
        write_parquet(
            f"{folder}/{paths.VALIDATION}", signals(b=gain * wave(12)).drop(columns="fold")
        )
    row = bench.row("representations_validation")
    assert list(row[["ccc", "rmse"]]) == pytest.approx([(1 + 0.6) / 2, 1], abs=1e-3)
    assert list(row[["rate_mae", "acc_2bpm", "segments"]]) == [0, 1, 4]
    assert list(row[["scored_on", "seen_speakers", "left_out"]]) == ["validation", 1, 0]


def test_another_corpus_has_no_validation_speakers(bench):
    bench.corpus("field", [take("a", wave(12))])
    bench.system("net", LSTM, signals(a=wave(12)))
    with pytest.raises(InputError, match="Remove `test`"):
        bench.table("representations_validation")


@pytest.mark.parametrize("test_belt", [wave(10), np.full(1500, np.nan)], ids=["given", "withheld"])
def test_the_challenges_r_is_pooled_within_each_partition(bench, test_belt):
    devel = [take(name, wave(10), partition="devel") for name in "ab"]
    test = take("c", test_belt, partition="test", split="unlabelled")
    bench.corpus("field", [*devel, test, take("d", wave(10), partition="train")])
    curves = {"a": wave(10), "b": 3 * wave(10) + 5, "c": -wave(10), "d": wave(7)}
    bench.system("rule", RULE, signals(**dict.fromkeys("abcd", np.zeros(1500))))
    bench.system("net", LSTM, signals(**curves))
    plain, scaled = bench.table("challenge").query("system == 'net'").itertuples()
    expected = np.corrcoef(np.r_[curves["a"], curves["b"]], np.tile(wave(10), 2))[0, 1]
    assert [plain.devel_r, plain.difference] == pytest.approx([expected] * 2, abs=1e-4)
    assert (scaled.scaled, scaled.devel_r) == (True, pytest.approx(1))
    is_given = not np.isnan(test_belt[0])
    assert plain.test_r == pytest.approx(-1 if is_given else np.nan, nan_ok=True)
    assert (plain.devel_speakers, plain.test_speakers) == (2, is_given)


def test_scaling_removes_the_mean_and_reaches_1():
    assert list(rescaled(np.array([1.0, 1, 4]))) == [-0.5, -0.5, 1]
    assert not rescaled(np.ones(3)).any()


def test_only_systems_that_differ_in_their_features_alone_are_paired(bench):
    bench.corpus("field", [person(name, side="left") for name in "abcd"])
    bench.job["features"] = {name: {"extractor": "hht"} for name in ("fast", "slow")}
    shared = MAJORITY | {"model": "cnn_rnn", "overlapped": False, "feature_mode": "magnitude"}
    right_answers = {("fast", 0): 3, ("slow", 0): 2, ("fast", 1): 1, ("slow", 1): 4, ("fast", 2): 0}
    for (features, channel), count in right_answers.items():
        said = {name: "left" if i < count else "right" for i, name in enumerate("abcd")}
        settings = shared | {"features": [features], "channels": channel}
        bench.system(f"{features}{channel}", settings, guesses(**said))
    table = bench.table("feature_differences", against="slow")
    assert table[["system", "baseline", "baseline_accuracy", "difference"]].to_numpy().tolist() == [
        ["fast1", "slow1", 1, -0.75],
        ["fast0", "slow0", 0.5, 0.25],
    ]
    with pytest.raises(InputError, match="Set `against`"):
        bench.table("feature_differences", against="none")


def test_candidates_are_counted_and_a_channels_delay_is_drawn(bench):
    loudness = np.repeat([1, 1, 1e-4, 1, 1, 1e-4, 1, 1], 8000)  # two pauses of 0.5 s in 4 s
    loudness[17000:23000] = loudness[41000:47000] = 0.02
    near = (0.1 * loudness * np.random.default_rng(0).standard_normal(64000)).astype(np.float32)
    audio = Signal(np.stack([near, np.roll(near, 32)], axis=1), 16000)
    bench.corpus(
        "field", [Recording("talk", "ann", audio), Recording("hum", "bob", audio.crop(0, 1))]
    )
    table = bench.table("breath_candidates")
    assert table[["candidates", "per_minute"]].to_numpy().tolist() == [[2, 30], [0, 0]]
    assert table.median_s[0] == pytest.approx(0.44, abs=0.07)
    *_, response, delays = bench.figure("breath_cutting").axes
    assert [bar.get_height() for bar in delays.patches] == [0, 2]
    assert response.lines[0].get_ydata()[70] == pytest.approx(-6, abs=0.1)
