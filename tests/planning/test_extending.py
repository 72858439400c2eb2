import re
import shutil
import subprocess
import sys

from helpers import ROOT

TRY = """
from pathlib import Path
from helpers import prepared, simulated_rows, trained
from breathline.studies.breathing import task as breathing

recordings = [r for r, _ in prepared(Path(), simulated_rows(Path(), speakers=2, duration_s=8))]
system = {"model": "gru", "hidden": 4, "epochs": 1, "stretch_s": 4}
model, items = trained(system, recordings[:1], recordings[1:])
print(breathing.predict(model, items(recordings[1:])).prediction.notna().sum())
"""


def test_the_manuals_new_model_works_as_one_file(tmp_path):
    page = (ROOT / "docs/extending.md").read_text()
    shutil.copytree(ROOT / "src/breathline", tmp_path / "breathline")
    (tmp_path / "breathline/models/gru.py").write_text(
        re.search(r"```python\n(.*?)```", page, re.S)[1]
    )
    code = f"import sys; sys.path.append({str(ROOT / 'tests')!r}){TRY}"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "200\n"
