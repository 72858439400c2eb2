"""From corrections to an adapted model, and from a table to its pages."""

import re

import numpy as np
import pytest
import yaml
from analysis.labelling import save
from helpers import ROOT, simulated_rows
from workflows import Study

import breathline
from breathline.cli import main
from breathline.commands.run import without_audio
from breathline.io.events import read_events


def test_one_target_builds_a_tables_pages_and_nothing_else(study):
    target, folder = "results/pages/cross_db/index.html", study.folder / "results/pages/cross_db"
    assert study.jobs(target) == {"pages/cross_db/index.html"}
    assert len(list(folder.glob("recordings/*.html"))) == 5
    assert study.jobs(target, "-n") == set()
    study.run(
        *without_audio([target, "--no-audio", "--config", "pages={worst: 0, recordings: [007]}"])
    )
    (page,) = folder.glob("recordings/*.html")
    assert f'<a href="recordings/{page.name}">007</a>' in (folder / "index.html").read_text()
    assert 'name="audio" content="none"' in page.read_text()
    assert "breathing and cough systems" in study.run(
        "results/pages/spirometry/index.html", fails=True
    )


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        ("--no-audio a b", "a b --config no_audio=true"),
        ("-n --no-audio -- a", "-n --config no_audio=true -- a"),
        ("a --config=x=1 --no-audio", "a --config no_audio=true x=1"),
    ],
)
def test_no_audio_joins_the_config(given, passed):
    assert without_audio(given.split()) == passed.split()


def test_the_manuals_lines_adapt_the_starter_to_a_corrected_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Downloads").mkdir()
    reviewed = 0
    for row in simulated_rows(tmp_path / "calls", speakers=4, duration_s=30, seed=7):
        found = breathline.analyze(tmp_path / "calls" / row["audio"])
        true = read_events(tmp_path / "calls" / row["events"]).rename(columns={"label": "kind"})
        true = true[(true.kind == "breath") & (true.start_s + true.end_s < 30)].round(3)
        # The first half is put right. The second is spoilt, which must not matter.
        wrong = true.assign(start_s=np.linspace(16, 29, len(true)), end_s=lambda t: t.start_s + 0.3)
        events = true.merge(wrong, how="outer")
        save(tmp_path / f"Downloads/{row['recording']}.TextGrid", found, events, [(0, 15)])
        reviewed += len(true)
    audio = [str(path) for path in tmp_path.glob("calls/*_0.wav")]
    assert main(["analyze", *audio, "--out", "out", "--events", "Downloads", "--no-report"]) == 0
    manual = (ROOT / "docs/pages.md").read_text(encoding="utf-8")
    config = yaml.safe_load(re.search(r"```yaml\n(.*?layout: corrected.*?)```", manual, re.S)[1])
    config["corpora"]["mine"] |= {"folds": 2, "shards": 1}
    config["systems"]["adapted"]["epochs"] = 1
    study = Study(tmp_path)
    study.configure(config)
    study.run("results/methods/adapting/methods.md")
    table = study.table("adapting")
    assert table.system.tolist() == ["shipped", "adapted"]
    assert (set(table.events), set(table.minutes)) == ({reviewed}, {1})
    assert table.event_f1.min() > 0.7
    methods = (tmp_path / "results/methods/adapting/methods.md").read_text()
    assert "In 1.0 min nobody had looked for breaths" in methods
