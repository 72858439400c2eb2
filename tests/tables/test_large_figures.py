"""Figures of tables with grids, `best_of` and corpora by task."""

import numpy as np
import pandas as pd
from tabled import LOUDNESS, LSTM, RULE, bursts, signals, take, wave

from breathline.report.selection import best_on_validation
from breathline.studies.breathing.figures import by_layer
from breathline.tables.cell import job_cells

HISTORY = [{"epoch": 1, "train_loss": 2.0, "validation_loss": 3.0}]


def test_the_best_of_each_target_are_kept_in_the_tables_order(bench):
    bench.corpus("field", [take("a", wave(10))])
    scores = {"easy1": 0.8, "easy2": 0.9, "easy3": 0.7, "hard1": None, "hard2": 0.1}
    for name, score in scores.items():
        bench.model(name, LSTM, score=score)
        bench.system(name, LSTM | {"target": name[:4]}, signals(a=wave(10)))
    kept = best_on_validation(job_cells(bench.job), 2)
    assert [cell.system for cell in kept] == ["easy2", "hard2"]


def test_networks_inside_best_of_are_drawn_and_many_are_thinned(bench):
    bench.corpus("field", [take("a", wave(10))])
    raw = {"history": HISTORY, "features": {"w": {"extractor": "waveform"}}}
    raw |= {
        "arrays": {"convolutions.0.weight": np.ones((2, 1, 2))},
        "facts": {"shape": {"rate": 8e3}},
    }
    for i in range(18):
        best = LSTM | {"best_of": [f"raw{i}"]}
        bench.model(f"raw{i}", LSTM, **raw)
        bench.model(f"best{i}", best, score=i, facts={"chosen": f"raw{i}"})
        bench.system(f"best{i}", best, signals(a=wave(10)))
    bench.table("output_scale")
    curves, filters = bench.figure("learning_curves"), bench.figure("first_layer")
    assert [ax.get_title().split()[0] for ax in curves.axes] == [f"best{i}" for i in range(2, 18)]
    assert curves.get_supxlabel().startswith("The 16 of 18")
    assert [line.get_label() for line in filters.axes[0].lines] == [
        f"best{i}" for i in range(10, 18)
    ]
    khz, response_db = filters.axes[0].lines[0].get_data()
    assert round(response_db[khz == 2][0]) == -3  # two equal taps, at a quarter of the rate


def test_systems_from_two_corpora_share_the_joint_panel(bench):
    bench.corpus("field", [take("a", events=[(5, 5.3, "cough"), (2, 3, "breath")])])
    bench.system("loud", LOUDNESS, bursts([("a", 5, 5.3, 1.0)]))
    bench.train = "reading"
    bench.corpus("reading", [take("trainee")])
    bench.system("rule", RULE, signals(a=wave(10)))
    bench.table("joint")
    (ax,) = bench.figure("joint_events").axes
    assert ax.get_title().startswith("lab and reading → field")
    assert {"loud", "rule"} <= {label.get_text() for label in ax.get_yticklabels()}


def test_depths_get_panels_of_their_own():
    columns = ["system", "layer", "lstm_layers", "acc_2bpm"]
    table = pd.DataFrame([("a", 2, 1, 0.1), ("c", 4, 2, 0.3), ("b", 4, 1, 0.2)], columns=columns)
    table = table.assign(train_corpus="x", test_corpus="x", data="real", features="f", kept_pct=100)
    table = table.assign(
        ccc=0.5, ccc_low=0.4, ccc_high=0.6, rate_mae=1.0, tuned_layers=float("nan")
    )
    layers, _, depths, _ = by_layer.draw(table, []).axes
    assert layers.lines[0].get_xdata().tolist() == [2, 4]
    assert depths.lines[0].get_xydata().tolist() == [[1, 0.2], [2, 0.3]]
