import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from breathline.planning.plan import load_config

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("name", ["ilerialkan2019", "real_breath_id"])
def test_the_shipped_overlays_resolve_and_each_target_has_its_baseline(name):
    overlay = yaml.safe_load((ROOT / f"configs/{name}.yaml").read_text())
    config = load_config(ROOT, overlay)
    for table in (config.tables[table] for table in overlay["tables"]):
        if table["kind"] == "breath_id":
            systems = [config.systems[system] for system in table["systems"]]
            baselines = {s["target"] for s in systems if s["model"] == "majority"}
            assert baselines == {s["target"] for s in systems}


def test_from_four_channel_speech_to_the_table_and_figures(tmp_path):
    overlay = {
        "corpora": {"postures": {"simulate": {"speakers": 3, "breaths": 4}}},
        "systems": {"both": {"fuse": ["linear_svm", "dtw_knn"]}},
        "tables": {
            "breath_id": {"systems": ["both"], "figures": ["confusion", "hilbert_spectrum"]}
        },
    }
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(overlay))
    command = [sys.executable, "-m", "snakemake", "-j1", "--directory", tmp_path, "breath_id"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (row,) = pd.read_csv(tmp_path / "results/tables/breath_id.csv").itertuples()
    assert (row.data, row.target, row.protocol) == ("simulated", "speaker", "grouped")
    assert (row.channels, row.feature_mode, row.breaths) == ("all", "magnitude", 12)
    assert row.accuracy > 1 / 3
    assert len(list(tmp_path.glob("results/figures/breath_id/*.png"))) == 2
