"""Users' files, imported into this process."""

import sys
from enum import Enum

import pytest
import torch

from breathline import InputError, plugins
from breathline.options import pick
from breathline.plugins.inspection import inspected
from breathline.plugins.schema import checked
from breathline.training.losses import regression

RULE = "TASKS = ['breathing']\ndef breathing(features, options): ...\n"


@pytest.fixture
def written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        plugins.allow(name)
        return name

    return write


def test_options_are_ordinary_python(written):
    written(
        "shared.py",
        """
from dataclasses import dataclass
WIDTH = 2 * 6
@dataclass(kw_only=True)
class Base:
    hidden: int = WIDTH
    "Inherited."
""",
    )
    name = written(
        "my-rule.py",
        """
from __future__ import annotations
import enum, pathlib, typing
from dataclasses import dataclass, field
from breathline.options import Count
from .shared import Base

class Cell(enum.Enum):
    GRU = "gru"
    RNN = "rnn"

@dataclass(kw_only=True)
class Options(Base):
    depth: Count
    sizes: list[int] = field(default_factory=lambda: [1, 2])
    cell: Cell = Cell.GRU
    table: typing.Optional[pathlib.Path] = None
"""
        + RULE,
    )
    keys = inspected("model", name).keys
    settings = checked("systems.x", {"depth": 2, "cell": "rnn", "table": "a.csv"}, keys)
    options = pick(plugins.load("model", name).Options, settings)
    assert (options.hidden, options.sizes, options.table.suffix) == (12, [1, 2], ".csv")
    assert isinstance(options.cell, Enum)
    assert keys["hidden"]["description"] == "Inherited."
    for entry, message in (({}, "`depth` is missing"), ({"depth": 0}, "from 1")):
        with pytest.raises(InputError, match=message):
            checked("systems.x", entry, keys)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RULE + "x = (\n", r"^mine\.py, line 3: SyntaxError"),
        (RULE + "x = WIDHT\n", r"^mine\.py, line 3: NameError"),
        (RULE + "import absent_library\n", r"^mine\.py, line 3: ModuleNotFoundError"),
        (RULE + "import json; json.loads('')\n", r"^mine\.py, line 3: JSONDecodeError"),
        (RULE + "import beside\n", r"^beside\.py, line 2: ZeroDivisionError"),
        (RULE + "raise SystemExit(0)\n", r"^mine\.py, line 3: SystemExit"),
        (
            RULE + "class Options:\n  a: int = 1\n",
            r"^mine\.py, line 3: `Options` must be a dataclass",
        ),
        (RULE + "def build(options): ...\n", r"^mine\.py, line 3: .*`build\(options, shape\)`"),
        ("TASKS = ['breathing']\n", r"^mine\.py: .*BreathingRule.*BreathingNetwork"),
        ("TASKS = 'breathing'\n", r"^mine\.py: `TASKS` must list"),
    ],
)
def test_a_mistake_is_reported_with_its_file_and_line(written, text, message):
    written("beside.py", "\n1 / 0\n")
    with pytest.raises(InputError, match=message):
        inspected("model", written("mine.py", text))


def test_two_folders_may_each_have_a_file_of_one_name(written):
    for folder in "ab":
        written(f"{folder}/common.py", f"NAME = {folder!r}")
    names = [written(f"{folder}/rule.py", "from common import NAME") for folder in "ab"]
    assert [plugins.load("model", name).NAME for name in names] == ["a", "b"]


@pytest.mark.parametrize("kind", ["model", "extractor", "loss", "task"])
def test_a_file_that_a_saved_model_could_name_is_not_run_unasked(tmp_path, kind):
    (tmp_path / "theirs.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    with pytest.raises(InputError):
        plugins.load(kind, str(tmp_path / "theirs.py"))
    assert not (tmp_path / "ran").exists()


def test_a_loss_never_meets_a_gap(written):
    loss = regression({"loss": written("l1.py", "def loss(x, y):\n  return (x - y).abs().mean()")})
    target = torch.tensor([[1.0, 2, 3], [4, torch.nan, 5], [torch.nan] * 3])
    assert loss(torch.zeros(3, 3), target).item() == pytest.approx(3)


def test_a_description_follows_the_files_that_the_import_read(written, tmp_path):
    written("width.txt", "8")
    name = written("rule.py", RULE + "WIDTH = int(open('width.txt').read())\n")
    assert plugins.about("model", name).constants["WIDTH"] == 8
    written("width.txt", "9")
    assert plugins.about("model", name).constants["WIDTH"] == 9
