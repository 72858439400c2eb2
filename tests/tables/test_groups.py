"""`by`: a group's row must be that of a corpus which holds the group alone."""

from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from tabled import (
    LENET,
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

from breathline import InputError, paths, plugins
from breathline.io.stored import read_parquet, write_parquet
from breathline.scoring.intervals import limits_of

NAMES = [f"s{i:02d}" for i in range(12)]
SEX = dict(zip(NAMES, "FM" * 6, strict=True))


def people():
    return [
        take(
            name,
            wave(10),
            seconds=60,
            sex=SEX[name],
            fvc="3",
            side="xy"[i % 3 == 0],
            label=("cough", "dog", "knock")[i // 2 % 3],
            partition="devel",
        )
        for i, name in enumerate(NAMES)
    ]


def predicted(task, seed):
    rng = np.random.default_rng(seed)
    if task == "breathing":
        noise = {name: rng.uniform(0.1, 2) * wave(rng.uniform(5, 20)) for name in NAMES}
        return signals(**{name: wave(10) + noise[name] for name in NAMES})
    if task == "cough":
        return bursts([(name, 1, 1.3, rng.random()) for name in NAMES])
    if task == "spirometry":
        return estimates(**{name: rng.normal(3) for name in NAMES})
    return guesses(
        **{name: "xy"[i % 2 if i < 2 else rng.integers(2)] for i, name in enumerate(NAMES)}
    )


KINDS = {
    **dict.fromkeys(
        ("breathing", "representations", "output_scale", "challenge", "joint"), (RULE, LSTM)
    ),
    **dict.fromkeys(("cough", "cough_errors"), (LOUDNESS, LENET)),
    "spirometry": (MEDIAN, MEDIAN | {"model": "demographics"}),
    **dict.fromkeys(
        ("breath_id", "breath_id_classes"), (MAJORITY, MAJORITY | {"model": "linear_svm"})
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_groups_rows_are_those_of_the_group_alone(bench, kind):
    bench.corpus("field", people())
    for seed, (name, settings) in enumerate(zip(("old", "new"), KINDS[kind], strict=True)):
        bench.system(
            name, settings, predicted(settings["task"], seed), heard=[["s00", "s01", "s03"]]
        )
    whole = bench.table(kind)
    bench.job["by"] = [("sex", [])]
    table = bench.table(kind, rescore=False)
    assert list(table.columns[:6]) == [*whole.columns[:4], "grouped_by", "sex"]
    assert list(dict.fromkeys(table.sex)) == ["all", "F", "M"]

    def rows(value):
        return table[table.sex == value].reindex(columns=whole.columns).reset_index(drop=True)

    pd.testing.assert_frame_equal(rows("all").astype(whole.dtypes), whole)
    bench.job["by"] = []
    bench.corpus("field", [person for person in people() if SEX[person.id] == "M"])
    for name in ("old", "new"):
        stored = read_parquet(path := paths.predictions("lab", name, "field"))
        write_parquet(path, stored[stored.recording.map(SEX) == "M"])
    alone = bench.table(kind).reindex(columns=whole.columns)
    pd.testing.assert_frame_equal(rows("M").astype(alone.dtypes), alone)
    assert alone.difference.notna().any()


@pytest.mark.parametrize("kind", ["breathing", "joint", "cough", "spirometry", "breath_id"])
def test_every_interval_follows_from_the_rows_without_one_speaker(bench, kind):
    """It holds Student's interval on their spread, as far as the measure can go."""
    everyone = [
        replace(one, labels={**one.labels, **{f"is_{n}": str(n == one.id) for n in NAMES}})
        for one in people()
    ]
    bench.corpus(
        "field",
        [
            replace(one, labels=one.labels | {"label": ("cough", "dog")[i % 2]})
            for i, one in enumerate(everyone)
        ],
    )
    for seed, (name, settings) in enumerate(zip(("old", "new"), KINDS[kind], strict=True)):
        bench.system(name, settings, predicted(settings["task"], seed))
    bench.job["by"] = [(f"is_{name}", []) for name in NAMES]
    table = bench.table(kind).query("system == 'new'")
    whole, without = table.iloc[0], table[table.speakers == 11]
    names = [name for name in table if f"{name}_low" in table and without[name].std() > 1e-6]
    assert len(names) >= 2
    # Sensitivity and specificity each rest on six speakers, and an error changes its sign.
    for name in (n for n in names if kind != "cough" or n in ("auc", "difference")):
        if "error_pct" not in name:
            reach = scipy.stats.t.ppf(0.975, 11) * np.sqrt(11) * without[name].std(ddof=0)
            ends = np.clip(whole[name] + np.array([-reach, reach]), *limits_of(name))
            found = whole[[f"{name}_low", f"{name}_high"]].to_numpy(float)
            assert found[0] <= ends[0] + 1e-3, name
            assert found[1] >= ends[1] - 1e-3, name
            assert np.ptp(found) < 1.5 * np.ptp(ends), name


def grouped(bench, by, **columns):
    """The table of a system that is as many litres off as a recording's number."""
    names = [f"r{i}" for i in range(len(next(iter(columns.values()))))]
    cells = [{k: own[i] for k, own in columns.items() if own[i]} for i in range(len(names))]
    bench.corpus("field", [take(n, fvc="3", **own) for n, own in zip(names, cells, strict=True)])
    bench.system("s", MEDIAN, estimates(**{name: 3 + i for i, name in enumerate(names)}))
    bench.job["by"] = by
    bench.table("spirometry")
    return pd.read_csv(paths.table("t"), keep_default_na=False)


def test_numbers_are_cut_and_a_cut_point_opens_a_range(bench):
    table = grouped(bench, [("age", [40, 60])], age=["60", "39,5", "40", "NA", "9", "100", ""])
    assert dict(zip(table.age, table.mae, strict=True)) == {
        "all": 3,
        "under 40": 2.5,
        "40 to under 60": 2,
        "60 and over": 2.5,
        "unknown": 4.5,
    }
    assert list(table.age) == ["all", "under 40", "40 to under 60", "60 and over", "unknown"]


def test_a_cell_that_cannot_be_cut_is_named(bench):
    with pytest.raises(InputError, match=r"row r1: `by` cuts age .* 'old' is not a number"):
        grouped(bench, [("age", [40])], age=["30", "old"])


def test_columns_stand_alone_unless_they_are_joined(bench):
    by = [("sex", []), ("visit", []), ("sex+visit", [])]
    table = grouped(bench, by, sex="FFM", visit=["10", "2", "2"])
    assert table[["grouped_by", "sex", "visit", "mae"]].to_numpy().tolist() == [
        ["", "all", "all", 1],
        ["sex", "F", "all", 0.5],
        ["sex", "M", "all", 2],
        ["visit", "all", "2", 1.5],
        ["visit", "all", "10", 0],
        ["sex+visit", "F", "2", 1],
        ["sex+visit", "F", "10", 0],
        ["sex+visit", "M", "2", 2],
    ]


def test_no_value_and_no_column_is_taken_for_one_of_ours(bench):
    table = grouped(bench, [("note", [])], note=["all", "none", ""])
    assert list(table.manifest_note) == ["all", '"all"', "none", "unknown"]
    assert set(table.note) == {""}


def test_values_that_differ_in_case_or_are_many_numbers_are_warned_of(bench, caplog):
    grouped(
        bench, [("sex", []), ("age", [])], sex="FfMMMMMMMMMMM", age=list(map(str, range(1, 14)))
    )
    assert "keeps 'F' and 'f' apart" in caplog.text
    assert "`by: [{age: [7]}]`" in caplog.text


def test_a_column_that_no_corpus_has_is_refused(bench):
    with pytest.raises(InputError, match=r"no test corpus has a column 'sexx'.* sex,"):
        grouped(bench, [("sexx", [])], sex="FM")


def test_a_small_group_says_why_it_has_no_interval(bench, caplog):
    table = grouped(bench, [("sex", [])], sex="FFFFFMM")
    assert list(table.interval_note) == ["", "", "no interval: it needs 5 speakers, and has 2"]
    assert [low == "" for low in table.mae_low] == [False, False, True]
    assert "1 of 3 rows have no interval" in caplog.text


def test_a_group_without_a_reference_has_no_row_and_the_others_do(bench, caplog):
    bench.corpus("field", [take("a", wave(10), site="x"), take("b", site="y")])
    bench.system("s", RULE, signals(a=wave(10), b=wave(10)))
    bench.job["by"] = [("site", [])]
    table = bench.table("breathing")
    assert (list(table.site), list(table.left_out)) == (["all", "x"], [1, 0])
    assert "the group with site y has no row" in caplog.text


def test_a_table_about_corpora_alone_has_groups_too(bench):
    bench.corpus(
        "field",
        [take(n, wave(r), site=s) for n, r, s in zip("abc", (8, 12, 16), "xxy", strict=True)],
    )
    bench.job["by"] = [("site", [])]
    table = bench.table("breathing_rates")
    assert table[table.speaker.isna()].set_index("site").rate.to_dict() == {
        "all": 12,
        "x": 10,
        "y": 16,
    }


def test_a_users_kind_gets_groups_although_its_scores_name_no_recording(bench, monkeypatch):
    kind = SimpleNamespace(
        Options=dataclass(type("Options", (), {})),
        score=lambda cell, options: pd.DataFrame({"mean": [cell.predictions().prediction.mean()]}),
        summarise=lambda cells, options: pd.DataFrame(
            [cell.head() | cell.scores().iloc[0].to_dict() for cell in cells]
        ),
    )
    load = plugins.load
    monkeypatch.setattr(plugins, "load", lambda k, name: kind if name == "own" else load(k, name))
    bench.corpus("field", [take(name, sex=sex) for name, sex in zip("abc", "FFM", strict=True)])
    bench.system("s", MEDIAN, estimates(a=1, b=2, c=6))
    bench.job["by"] = [("sex", [])]
    assert bench.table("own").set_index("sex")["mean"].to_dict() == {"all": 3, "F": 1.5, "M": 6}


def test_a_part_of_the_training_corpus_as_a_test_corpus_is_sent_to_by(bench, caplog):
    bench.corpus("lab", [take("a", wave(10)), take("b", wave(10))])
    bench.corpus("field", [take("a", wave(10))], where={"sex": ["F"]})
    bench.system("mine", LSTM, signals(a=wave(10)), heard=[["a", "b"]])
    assert bench.row("breathing").seen_speakers == 1
    (warning,) = [line for line in caplog.messages if "trained on" in line]
    assert warning.startswith("mine trained on lab, tested on field: field is a part of lab")
    assert "`by: [sex]`" in warning
    assert "speaker_ids" not in warning
