"""Figures for print: their size, and the systems and recordings that the config names."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from tabled import LSTM, RULE, signals, take, wave

from breathline import InputError, Signal, paths
from breathline.jobs.figures import write_figure

HISTORY = [{"epoch": 1, "train_loss": 2.0, "validation_loss": 3.0}]
USUAL = dict.fromkeys(("width_cm", "height_cm", "systems", "recordings")) | {"dpi": 110}


@pytest.fixture
def draw(bench):
    sound = Signal(np.random.default_rng(0).standard_normal(20 * 2000).astype(np.float32), 2000)
    names = [f"take{i}" for i in range(6)]
    recordings = [take(n, wave(10, 20), sex="FM"[i % 2]) for i, n in enumerate(names)]
    bench.corpus("field", [replace(recording, audio=sound) for recording in recordings])
    for name, settings, score in (("rule", RULE, 0.9), ("mine", LSTM, 0.1)):
        bench.model(name, settings, score=score, history=HISTORY * (name == "mine"))
        curves = {n: wave(10, 20) + wave(5 + i, 20) * score for i, n in enumerate(names)}
        bench.system(name, settings, signals(**curves))
    bench.job["by"] = [("sex", [])]
    bench.table("breathing")

    def drawn(name, format="svg", **keys):
        write_figure(bench.job | {"figure": USUAL | {"name": name, "format": format} | keys})
        path = Path(paths.figure("t", name, format))
        return re.findall(r">([^<]+)</text>", path.read_text()) if format == "svg" else path

    return drawn


def titles(texts):
    return [re.match(r"\w+(:| take\d)", t)[0] for t in texts if re.match(r"\w+(: lab| take)", t)]


def test_the_named_systems_and_recordings_are_drawn_and_else_the_best(draw):
    assert titles(draw("prediction"))[0] == "rule:"
    named = draw("prediction", systems=["mine", "rule"], recordings=["take4", "take1"])
    assert titles(named) == [
        *("rule:", "recording take4", "mine:", "recording take4"),
        *("rule:", "recording take1", "mine:", "recording take1"),
    ]
    assert titles(draw("rate_agreement", systems=["mine"], recordings=["take4"])) == ["mine:"]
    with pytest.raises(InputError, match=r"figure_recordings: 'take9' is not .* such as 'take0'"):
        draw("prediction", recordings=["take9"])


def test_a_file_has_the_size_that_was_asked_for(draw, caplog):
    size = {"width_cm": 10.16, "height_cm": 7.62}
    assert imread(draw("prediction", "png", dpi=200, **size)).shape[:2] == (600, 800)
    pdf = draw("prediction", "pdf", **size).read_bytes()
    assert b"/MediaBox [ 0 0 288 216 ]" in pdf
    assert b"/Type3" not in pdf
    assert pdf == draw("prediction", "pdf", **size).read_bytes()
    assert "does not fit" not in caplog.text
    draw("prediction", width_cm=2, height_cm=2)
    assert "does not fit, even at 6 pt" in caplog.text


def test_the_figure_of_groups_draws_the_tables_rows(draw, bench):
    table, (ax,) = bench.table("breathing"), bench.figure("groups").axes
    assert [label.get_text() for label in ax.get_yticklabels()] == ["all", "sex: F", "sex: M"]
    assert list(ax.lines[1].get_xdata()) == list(table.r[table.system == "mine"])


def test_the_curve_joins_the_systems_that_differ_in_their_share_alone(bench):
    bench.corpus("field", [take("a", wave(10))])
    bench.system("rule", RULE | {"train_fraction": 1}, signals(a=wave(10)))
    for share, minutes, noise in ((1, 8, 0.5), (0.5, 4, 2)):
        name, settings = (
            f"net_train_fraction-{share}".replace(".", "p"),
            LSTM | {"train_fraction": share},
        )
        bench.model(name, settings, heard=("v", "t"), about={"train_minutes": minutes})
        bench.system(name, settings, signals(a=wave(10) + noise * wave(7)))
    assert bench.table("breathing").train_minutes.fillna(0).tolist() == [0, 8, 4]
    figure = bench.figure("data_curve")
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["rule", "net"]
    x, y = figure.axes[0].lines[1].get_data()
    assert (list(x), list(y)) == ([4, 8], pytest.approx([5**-0.5, 1.25**-0.5], abs=1e-4))


def test_a_pretrained_systems_history_is_not_this_studys(bench):
    bench.corpus("field", [take("a", wave(10))])
    for name, settings in (("ready", LSTM | {"pretrained": "starter"}), ("mine", LSTM)):
        bench.model(name, settings, history=HISTORY)
        bench.system(name, settings, signals(a=wave(10)))
    bench.table("breathing")
    assert [ax.get_title() for ax in bench.figure("learning_curves").axes] == ["mine\non lab"]
