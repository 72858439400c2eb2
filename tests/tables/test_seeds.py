"""`repeats`: one row from several seeds. Expected figures were worked out on paper."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from tabled import LENET, LOUDNESS, MEDIAN, bursts, estimates, take

from breathline import plugins

NAMES = list("abcdef")
HARD = np.array([1, 1.2, 1.4, 1.6, 1.8, 2])


def off_by(*extra):
    """For each seed, estimates whose MAE is 1.5 and so much more."""
    return [estimates(**dict(zip(NAMES, 3 + HARD + more, strict=True))) for more in extra]


def reach(values):
    return scipy.stats.t.ppf(0.975, len(values) - 1) * scipy.stats.sem(values)


@pytest.fixture
def field(bench):
    bench.corpus("field", [take(name, fvc="3", sex="FM"[name > "c"]) for name in NAMES])
    return bench


def test_a_row_has_the_mean_the_sd_and_an_interval_over_both(field):
    field.system("old", MEDIAN, *off_by(1))
    field.repeated("new", MEDIAN | {"model": "demographics"}, *off_by(0, 0.1, 0.5))
    old, new = field.table("spirometry").to_dict("records")
    seeds = [1.5, 1.6, 2.0]
    assert (old["repeats"], new["repeats"], new["system"], new["speakers"]) == (1, 3, "new", 6)
    assert (new["mae"], new["mae_seed_sd"]) == pytest.approx((1.7, np.std(seeds, ddof=1)), abs=1e-5)
    assert np.isnan([old["mae_seed_sd"], new["mae_sd"]]).all()  # the second is over folds
    assert new["mae_low"] == pytest.approx(1.7 - np.hypot(reach(HARD), reach(seeds)), abs=1e-5)
    assert old["mae_low"] == pytest.approx(2.5 - reach(HARD), abs=1e-5)
    # Every speaker gains the same, so the seeds alone make the difference unsure.
    expected = [-0.8, -0.8 - reach(seeds), -0.8 + reach(seeds)]
    found = [new[f"difference{end}"] for end in ("", "_low", "_high")]
    assert found == pytest.approx(expected, abs=1e-5)


def test_the_baselines_seeds_count_in_a_difference_but_not_in_the_rows_own_figure(field):
    field.repeated("old", MEDIAN, *off_by(0, 0.1, 0.5))
    field.system("new", MEDIAN | {"model": "demographics"}, *off_by(1))
    new = field.row("spirometry")
    assert new.difference_high == pytest.approx(0.8 + reach([0, 0.1, 0.5]), abs=1e-5)
    assert new.mae_low == pytest.approx(2.5 - reach(HARD), abs=1e-5)


def test_with_unequal_repeats_each_seed_counts_equally(field):
    field.repeated("old", MEDIAN, *off_by(0, 1))
    field.repeated("new", MEDIAN | {"model": "demographics"}, *off_by(0, 0.1, 0.5))
    table = field.table("spirometry")
    assert table.mae.tolist() == pytest.approx([2, 1.7])
    assert table.mae_seed_sd.tolist() == pytest.approx([0.5**0.5, 0.07**0.5], abs=1e-5)
    assert table.difference[1] == pytest.approx(-0.3)


def test_groups_have_their_own_spread_and_a_p_value_is_the_highest(field):
    seeds = off_by(0, 0, -1.9)
    seeds[1].loc[3:, "prediction"] += 0.9
    field.repeated("new", MEDIAN, *seeds)
    field.job["by"] = [("sex", [])]
    table = field.table("spirometry").set_index("sex")
    assert table.mae_seed_sd["M"] == pytest.approx(np.std([1.8, 2.7, 0.5 / 3], ddof=1), abs=1e-5)
    errors = [(seed.prediction - 3).abs() - 1 for seed in seeds]
    each = [scipy.stats.wilcoxon(own.round(12)).pvalue for own in errors]
    assert table.p_vs_median["all"] == pytest.approx(max(each))
    assert max(each) > min(each)


def test_rows_are_matched_by_what_they_are_and_not_by_their_place(bench):
    labels = {"a": "cough", "b": "dog", "c": "knock", "d": "knock"}
    bench.corpus("field", [take(name, seconds=5, label=label) for name, label in labels.items()])

    def flagged(names):
        return bursts([(name, 1, 2, 0.9 if name in names else 0.1) for name in labels])

    bench.system("loud", LOUDNESS, flagged("a"))
    bench.repeated("net", LENET, flagged("ab"), flagged("ac"))
    table = bench.table("cough_errors").query("system == 'net'").set_index("label")
    assert table.error_rate.to_dict() == {"cough": 0, "dog": 0.5, "knock": 0.25}


def test_a_users_kind_gets_means_and_spreads(field, monkeypatch):
    def summarise(cells, options):
        rows = [
            cell.head() | {"of": name, "value": value, "remark": f"seed {cell.settings['seed']}"}
            for cell in cells
            for name, value in cell.scores().prediction.agg(["min", "max"]).items()
        ]
        return pd.DataFrame(rows[:: -1 if cells[0].settings["seed"] else 1])

    options = dataclass(type("Options", (), {}))
    kind = SimpleNamespace(Options=options, score=lambda c, o: c.predictions(), summarise=summarise)
    load = plugins.load
    monkeypatch.setattr(plugins, "load", lambda k, name: kind if name == "own" else load(k, name))
    field.repeated("new", MEDIAN, *off_by(0, 2))
    table = field.table("own")
    assert table[["of", "value", "remark", "repeats"]].to_numpy().tolist() == [
        ["min", 5, "seed 0 / seed 1", 2],
        ["max", 6, "seed 0 / seed 1", 2],
    ]
    assert table.value_sd.tolist() == pytest.approx([2**0.5] * 2, abs=1e-5)
