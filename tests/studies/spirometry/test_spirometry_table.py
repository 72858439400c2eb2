from types import SimpleNamespace

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
import soundfile
from helpers import ROOT
from tabled import MEDIAN
from workflows import Study

from breathline import plugins
from breathline.errors import InputError
from breathline.planning.layers import read_layer
from breathline.report.style import STYLE, save
from breathline.studies.spirometry.tables import spirometry as table


def cell(system, predictions, recordings, model=None):
    """Stands for a `Cell` whose files are in memory."""
    made = SimpleNamespace(
        train="c",
        test="c",
        system=system,
        settings=model.settings if model else MEDIAN,
        job={"settings": {}},
        features={"logmel80": {"hop_s": 0.01}} if model else {},
        head=lambda: {"train_corpus": "c", "test_corpus": "c", "system": system, "data": "real"},
        title=lambda: system,
        predictions=lambda: predictions,
        recordings=lambda: recordings,
        models=lambda: [model],
    )
    made.described = lambda describe: describe(made)
    made.scores = lambda: table.score(made, table.Options())
    return made


def on_paper(system, errors, fvc="3"):
    """Six speakers with two takes each; the first two speakers are fold 0."""
    recordings = [
        SimpleNamespace(id=f"r{i}", speaker=f"s{i // 2}", labels={"fvc": fvc}, origin=i)
        for i in range(12)
    ]
    prediction = 3 + np.array(errors)
    columns = {
        "recording": [r.id for r in recordings],
        "boundaries": "detect",
        "fold": [0] * 4 + [1] * 8,
        "prediction": prediction,
        "prediction_low": prediction - 0.45,
        "prediction_high": prediction + 0.45,
    }
    same = {"target": "fvc", "vowel": "a", "training_median": 4, "validation_mae": 1, "note": ""}
    return cell(system, pd.DataFrame(columns | same), recordings)


def test_the_tables_figures_worked_out_on_paper():
    errors = np.array([0.1, -0.1, 0.2, 0.2, 0.3, 0.3, 0.4, -0.4, 0.5, 0.5, 0.6, 0.6])
    cells = [on_paper("cdnn", errors), on_paper("other", errors * np.r_[0.5, 0.5, [1.5] * 10])]
    first, second = table.summarise(cells, table.Options()).to_dict("records")
    expected = {
        "mae": (0.15 + 0.45) / 2,
        "mae_sd": 0.3 / np.sqrt(2),
        "speaker_mae": (0.2 + 0.3 + 0.5 + 0.6) / 6,
        "p_vs_median": 2 / 2**6,  # all six speakers gain; twelve takes would give 2 / 2**12
        "bias": 3.2 / 12,
        "coverage_pct": 100 * 8 / 12,
        "interval_width": 0.9,
        "recordings": 12,
        "speakers": 6,
    }
    assert {name: first[name] for name in expected} == pytest.approx(expected)
    assert 0.1 <= first["mae_low"] < first["mae"] < first["mae_high"] <= 0.6
    assert np.isnan(first["p_vs_reference"])
    assert second["p_vs_reference"] == pytest.approx(4 / 2**6)  # only the smallest rank differs


@pytest.mark.parametrize(("fvc", "words"), [("3000", "cannot be litres"), ("", "nothing can be")])
def test_a_corpus_that_is_only_tested_on_is_checked_too(fvc, words):
    with pytest.raises(InputError, match=words):
        on_paper("cdnn", np.zeros(12), fvc).scores()


def test_a_sweep_gives_a_row_for_each_size_and_all_figures(study, tmp_path):
    model, predictions, items = study(
        "cdnn", lambda _, labels: labels | {"vowel": "$a_^$"}, epochs=1, chunks_per_phonation=1
    )
    cells = [cell("cdnn", predictions.assign(fold=0), [i.recording for i in items], model)]
    rows = table.summarise(cells, table.Options(by_filter_size=True))
    true = [float(item.recording.labels["fvc"]) for item in items[70:]]
    expected = {n: (predictions[f"prediction_size_{n}"] - true).abs().mean() for n in (5, 15)}
    assert dict(zip(rows.filter_size, rows.mae, strict=True)) == pytest.approx(expected)
    for name in table.FIGURES:
        with mpl.rc_context(STYLE):
            figure = plugins.load("figure", name).draw(rows, cells)
            save(figure, tmp_path / f"{name}.png")
        [ax] = figure.axes
        assert ax.lines
        assert "(" in ax.get_ylabel()


def test_the_papers_grid(demo_config):
    config = demo_config(read_layer(ROOT / "configs" / "yadav.yaml"))
    paper = {
        "filter_size": [5, 10, 15, 20, 25, 30],
        "chunks_per_phonation": 10,
        "batch_size": 160,
        "epochs": 30,
        "patience": 10,
        "learning_rate": 0.001,
        "optimizer": "adam",
    }
    assert {key: config.systems["cdnn"][key] for key in paper} == paper
    assert len(config.systems["cdnn"]["augment"]) == 3
    assert config.corpora["clinic"]["folds"] == 8


def test_the_workflow_on_a_users_manifest_without_demographics(clinic, tmp_path):
    rows = []
    for i, item in enumerate(clinic[None][:40]):
        soundfile.write(tmp_path / f"{i}.wav", item.recording.audio.samples, 16000)
        fvc = item.recording.labels["fvc"].replace(".", ",")
        rows.append([f"r{i}", f"{i:03}", f"{i}.wav", "NA", fvc])
    manifest = pd.DataFrame(rows, columns=["recording", "speaker", "audio", "Vowel", "FVC"])
    manifest.to_csv(tmp_path / "vowels.csv", sep=";", index=False)
    systems = ["median", "demographics", "phonation"]
    overlay = {
        "corpora": {"mine": {"manifest": "vowels.csv", "folds": 1, "shards": 1}},
        "tables": {"spirometry": {"train": ["mine"], "systems": systems}},
    }
    workflow = Study(tmp_path)
    workflow.configure(overlay)
    assert "demographics is left out" in workflow.run("results/tables/spirometry.csv")
    found = pd.read_csv(tmp_path / "results/tables/spirometry.csv", keep_default_na=False)
    assert list(found.system) == ["median", "phonation"]
    assert set(found.vowel) == {"NA"}
    assert list(found.boundaries) == ["", "detect"]
    assert found.note[0].startswith("demographics is left out: the manifest has none of")
    assert found.mae[1] < found.mae[0]
