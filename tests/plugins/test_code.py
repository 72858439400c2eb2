"""Digests of code."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

from breathline.plugins import descriptions
from breathline.plugins.code import is_unchanged, own_digest
from breathline.plugins.sources import with_imports
from breathline.seeds import digest

# What Python 3.11, 3.12 and 3.13 parse or print each in their own way.
SAMPLE = """
def f(x, *, y=None):
    return f"{x['a']!r:>{y}} {y=} " "and" f'{x:{y}.2f}{""}', "\\U0001fae8", u"a", lambda: (yield)
class A(B, metaclass=C): ...
"""


def meaning(folder, text):
    (file := folder / "a.py").write_text(text)
    return with_imports([file], folder)[file].meaning


def test_a_digest_is_that_of_python_3_11(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert meaning(tmp_path, SAMPLE) == "4976988419103480"


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("x = 'a'  # one", '"""Two."""\nx = (\n"a")', True),
        ("x = 1", "x = 1.0", False),
        ("x = 0", "x = False", False),
        ("x = None", "x = 'None'", False),
        ("f'{x}y'", "f'y{x}'", False),
        ("f'{x!r}'", "f'{x}'", False),
        ("x[1:]", "x[:1]", False),
        ("{**a, 1: b}", "{1: a, **b}", False),
    ],
)
def test_a_digest_follows_meaning_alone(tmp_path, one, other, is_same):
    assert (meaning(tmp_path, one) == meaning(tmp_path, other)) == is_same


def test_a_model_of_version_0_1_still_knows_its_file(tmp_path):
    text = "def extract(audio, options):\n    return audio"
    (file := tmp_path / "mine.py").write_text(f'"""Mine."""\n{text}\n')
    for recorded in (
        digest([digest(ast.unparse(ast.parse(text)))]),
        own_digest("extractor", str(file)),
    ):
        assert is_unchanged("extractor", str(file), recorded)
    file.write_text(text + ".mono()\n")
    assert not is_unchanged("extractor", str(file), recorded)


ASKED = """
from breathline.plugins import descriptions
asked = descriptions._asked
descriptions._asked = lambda parts, torch: print(parts) or asked(parts, torch)
print(descriptions.about("model", "pause_rule").constants.get("EDIT"))
"""


def test_after_an_edit_only_that_plug_in_is_imported(tmp_path):
    descriptions.about("model", "pause_rule")  # so that all are known
    package = shutil.copytree(ROOT / "src/breathline", tmp_path / "breathline")
    with (package / "models/pause_rule.py").open("a") as file:
        file.write(f"EDIT = {str(tmp_path) + os.urandom(4).hex()!r}\n")
    runs = [
        subprocess.check_output([sys.executable, "-c", ASKED], cwd=tmp_path, text=True)
        for _ in "12"
    ]
    assert Path(runs[1].strip()).parent == tmp_path.parent
    assert runs[0] == f"[('model', 'pause_rule')]\n{runs[1]}"
