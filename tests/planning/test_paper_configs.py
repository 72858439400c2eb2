"""The papers' configs, against those of release 61faf69, which list each system by hand."""

import zipfile
from pathlib import Path

import pytest
import run_grids
import yaml
from helpers import ROOT
from matplotlib.figure import Figure

from breathline.planning.config import resolve
from breathline.planning.layers import merged, read_layer, shipped_files
from breathline.planning.plan import Plan
from breathline.report.style import notice, save

RELEASED = zipfile.Path(Path(__file__).with_name("released_configs.zip"), "configs/")
NAMES = sorted(path.name for path in RELEASED.iterdir())
ADDED_ROWS = {"thesis_baselines": {"v1_frequency_400"}}
# What users lay over a config: changes to the systems that others are `like`.
OVERLAYS = {
    "nallanthighal2021.yaml": {"paper_raw_gradient": {"seed": 1}, "paper_lstm": {"seed": 2}},
    "mitra2024.yaml": {"base_4": {"seed": 1}, "base_7_depth_2": {"seed": 2}},
    "ilerialkan2019.yaml": {"v1_raw": {"seed": 1}, "final": {"seed": 2}, "spk_0_v4": {"seed": 3}},
}


@pytest.mark.parametrize("name", NAMES)
def test_every_released_name_means_what_it_did(name):
    demos, overlay = [*map(read_layer, shipped_files(ROOT))], {"systems": OVERLAYS.get(name)}
    old = resolve(merged([*demos, yaml.safe_load((RELEASED / name).read_text()), overlay]))
    new = resolve(merged([*demos, read_layer(ROOT / "configs" / name), overlay]))
    for section in ("corpora", "features", "augmentations", "systems"):
        assert getattr(old, section).items() <= getattr(new, section).items(), section
    for table, was in old.tables.items():
        now = new.tables[table]
        assert set(now["systems"]) == {*was["systems"], *ADDED_ROWS.get(table, ())}
        assert set(now["figures"]) >= set(was["figures"])
        assert {key for key in was if was[key] != now[key]} <= {"systems", "figures", "detector"}
    assert set(old.all) <= set(new.all)


@pytest.mark.parametrize("paper", ["nallanthighal2021", "nallanthighal2022"])
def test_breaths_are_counted_with_the_papers_detector(paper):
    tables = run_grids.toy_config(paper).tables
    assert {tables[name].get("detector") for name in run_grids.table_names(paper)} == {"ampd", None}


def test_joint_sensing_learns_from_two_corpora_and_is_tested_on_a_third():
    plan = Plan(run_grids.toy_config("nallanthighal2022"), ROOT / "workflow_scripts")
    cells = plan.cells("cough_section4")
    assert {(train, plan.config.systems[s]["task"], test) for train, s, test in cells} == {
        ("paper_clips", "cough", "paper_joint"),
        ("paper_reading", "breathing", "paper_joint"),
    }


@pytest.mark.parametrize("paper", run_grids.OVERLAYS)
def test_a_toy_overlay_leaves_each_of_the_papers_networks_one_epoch(paper):
    config = run_grids.toy_config(paper)
    names = {s for table in run_grids.table_names(paper) for s in config.tables[table]["systems"]}
    assert {config.systems[name].get("epochs", 1) for name in names} == {1}


def test_the_toy_run_notices_a_missing_row_and_an_empty_measure(tmp_path):
    header = "train_corpus,test_corpus,system,r,difference_in\n"
    (path := tmp_path / "t.csv").write_text(header + "a,b,good,0.5,r\na,b,empty,,r\n")
    cells = [("a", system, "b") for system in ("good", "empty", "absent")]
    missing, empty = run_grids.table_faults(path, cells)
    assert "lacks a row for ('a', 'absent', 'b')" in missing
    assert "has no r for empty" in empty


def test_the_toy_run_notices_a_notice_and_an_endless_figure(tmp_path):
    figures = {"notice": notice("nothing"), "endless": Figure((1, 40)), "good": Figure((4, 3))}
    for name, figure in figures.items():
        save(figure, tmp_path / f"{name}.png")
    faulty = [
        n for n in [*figures, "absent"] if any(run_grids.figure_faults(tmp_path / f"{n}.png"))
    ]
    assert faulty == ["notice", "endless", "absent"]
