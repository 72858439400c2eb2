import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

from breathline.studies.cough.simulators import sounds

ROOT = Path(__file__).parents[3]


def test_a_union_with_a_broken_file_and_a_copy_gives_its_table(tmp_path, monkeypatch):
    rows = pd.DataFrame(sounds.write(sounds.Options(coughs=10, others=15), tmp_path))
    shutil.copy(tmp_path / "cough_000.wav", tmp_path / "copy.wav")
    (tmp_path / "broken.wav").write_bytes(b"RIFF")
    for name in ("copy", "broken"):
        rows.loc[len(rows)] = [name, name, f"{name}.wav", "cough"]
    rows[rows.label == "cough"].to_csv(tmp_path / "coughs.csv", index=False)
    rows[rows.label != "cough"].to_csv(tmp_path / "others.csv", index=False)
    corpus = {"manifest": ["coughs.csv", "others.csv"], "folds": 2, "shards": 1}
    config = {
        "corpora": {"mine": corpus | {"on_bad_file": "skip"}},
        "tables": {"clips": {"train": ["mine"], "systems": ["loudness"]}},
    }
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(config))
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "src"))
    command = [sys.executable, "-m", "snakemake", "-j", "1", "-s", ROOT / "Snakefile"]
    command += ["results/tables/clips.csv", "--configfile", "mine.yaml"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    row = pd.read_csv(tmp_path / "results/tables/clips.csv").iloc[0]
    assert (row.coughs, row.others, row.folds, row.seen_speakers) == (10, 15, 2, 0)
    assert "broken.wav" in (tmp_path / "results/corpora/mine/qc.csv").read_text()
