import pytest
from helpers import ROOT, configured

from breathline import InputError
from breathline.planning.config import resolve
from breathline.planning.layers import merged, read_layer
from breathline.planning.plan import Plan

SWEEP = {"model": "lstm", "grid": {"loss": ["mse", "mae"], "hidden": [8, 16]}}
MEMBERS = [f"sweep_hidden-{h}_loss-{loss}" for loss in ("mse", "mae") for h in (8, 16)]


def stacked(*systems):
    return resolve(merged([read_layer(ROOT / "config.yaml"), *({"systems": s} for s in systems)]))


def test_a_table_and_best_of_may_name_the_whole_grid():
    config = configured(
        systems={"sweep": SWEEP, "best": {"best_of": "sweep"}},
        tables={"t": {"train": ["read"], "systems": ["pause_rule", "sweep"]}},
    )
    assert config.tables["t"]["systems"] == ["pause_rule", *MEMBERS]
    assert config.systems["best"]["best_of"] == MEMBERS
    assert [config.systems[MEMBERS[2]][key] for key in ("loss", "hidden")] == ["mae", 8]
    assert config.grid_keys(["best"]) == config.grid_keys(MEMBERS[:1]) == ["loss", "hidden"]
    assert config.grid_keys(["lstm"]) == []


def test_a_new_value_or_order_changes_no_other_systems_job():
    def jobs(grid):
        plan = Plan(
            configured(systems={"sweep": SWEEP | {"grid": grid}}), ROOT / "workflow_scripts"
        )
        return [plan.step("train", corpus="read", system=name, fold=0).job for name in MEMBERS]

    assert jobs(SWEEP["grid"]) == jobs({"hidden": [4, "16", 8.0], "loss": ["mae", "ccc", "mse"]})


@pytest.mark.parametrize(
    ("grid", "names"),
    [
        (
            {"learning_rate": ["1e-3", 0.25, 1e-5]},
            ["learning_rate-0p001", "learning_rate-0p25", "learning_rate-1em05"],
        ),
        (
            {"features": ["logmel40", ["logmel40", "logmel20"]]},
            ["features-logmel40", "features-logmel40-logmel20"],
        ),
        ({"corr_window": [None, 400]}, ["corr_window-null", "corr_window-400"]),
        ({"augment": [[], ["channel"]]}, ["augment-none", "augment-channel"]),
        ({"model": ["lstm", "breathnet"]}, ["model-lstm", "model-breathnet"]),
        ({"size": {"small": {"hidden": 8, "layers": 1}}}, ["size-small"]),
    ],
)
def test_names_are_readable(grid, names):
    config = configured(systems={"g": {"model": "lstm", "grid": grid}})
    assert config.grids["g"].members == [f"g_{name}" for name in names]


def test_long_names_stay_apart():
    grid = {
        "plateau_patience": [1],
        "plateau_cooldown": [1],
        "learning_rate": [1],
        "window_s": [1, 2],
    }
    first, second = configured(systems={"g": {"model": "lstm", "grid": grid}}).grids["g"].members
    assert first != second
    assert len(first) == 64


def test_names_and_members_can_follow_a_pattern():
    sizes = {"s": {"hidden": 8, "layers": 1}, "l": {"hidden": 64}}
    config = stacked(
        {
            "nets": {
                "like": "lstm",
                "grid": {"size": sizes, "seed": [0, 1]},
                "grid_names": "{size}{seed}",
            },
            "means": {"fuse": ["{size}0", "{size}1"], "grid": {"size": {"s": {}, "l": {}}}},
        }
    )
    assert [config.systems[name]["layers"] for name in ("s1", "l1")] == [1, 2]
    assert config.systems["means_size-l"]["fuse"] == ["l0", "l1"]
    assert config.grid_keys(["s0"]) == ["hidden", "layers", "seed"]


def test_an_overlay_changes_removes_and_fixes():
    changed = stacked({"sweep": SWEEP}, {MEMBERS[0]: {"epochs": 3}, MEMBERS[1]: None})
    assert changed.grids["sweep"].members == [MEMBERS[0], *MEMBERS[2:]]
    assert [changed.systems[MEMBERS[i]]["epochs"] for i in (0, 2)] == [3, 100]
    fixed = stacked({"sweep": SWEEP}, {"sweep": {"loss": "ccc", "grid": {"hidden": [4]}}})
    assert fixed.grids["sweep"].members == ["sweep_hidden-4"]
    assert fixed.systems["sweep_hidden-4"]["loss"] == "ccc"


def test_like_a_grid_is_a_grid_and_like_a_member_is_not():
    config = stacked(
        {"sweep": SWEEP, "b": {"like": "sweep", "hidden": 2}, "c": {"like": MEMBERS[3]}}
    )
    assert config.grids["b"].members == ["b_loss-mse", "b_loss-mae"]
    assert config.systems["c"] == config.systems[MEMBERS[3]]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"grid": ["hidden"]}, "map keys to lists"),
        ({"grid": {"hidden": 8}}, r"grid\.hidden: it must be a list"),
        ({"grid": {"hidden": []}}, "one or more"),
        ({"grid": {"hidden": [8, 8.0]}}, "same name"),
        ({"grid": {"hiden": [8]}}, "Did you mean 'hidden'"),
        ({"grid": {"hidden": [0]}}, "whole number from 1"),
        ({"grid": {"hidden": [1, 2], "seed": [0, 1]}, "grid_names": "x{seed}"}, "name of its own"),
        ({"grid": {key: list(range(1, 200)) for key in ("hidden", "seed")}}, "over 10000"),
    ],
)
def test_a_mistake_is_named(entry, message):
    with pytest.raises(InputError, match=message):
        configured(systems={"g": {"model": "lstm"} | entry})
