"""`.ci/lite` really installs it. These need no download."""

import re
import subprocess
import sys
import tomllib

import pytest
from helpers import ROOT

from breathline.installation import ONLY_IN_FULL

WITHOUT = (
    f"import sys; sys.modules |= dict.fromkeys({ONLY_IN_FULL!r} + tuple(sys.argv.pop(1).split()));"
    "from breathline.cli import main; sys.exit(main())"
)


def run_without(also, *arguments):
    command = [sys.executable, "-c", WITHOUT, also, *arguments]
    return subprocess.run(command, cwd=ROOT / "src", capture_output=True, text=True)


def test_its_dependencies_are_some_of_the_full_installs():
    full, small = (
        tomllib.loads((folder / "pyproject.toml").read_text())["project"]
        for folder in (ROOT, ROOT / "lite")
    )
    assert set(small["dependencies"]) < set(full["dependencies"])
    assert {re.split("[<>]", line)[0] for line in small["dependencies"]}.isdisjoint(ONLY_IN_FULL)
    assert all(small[key] == full[key] for key in ("name", "requires-python", "scripts", "license"))


def test_it_has_the_files_of_the_full_install_whose_place_it_takes():
    full, small = (
        tomllib.loads((folder / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]
        for folder in (ROOT, ROOT / "lite")
    )
    included = {f"../{name}": place for name, place in full["wheel"]["force-include"].items()}
    assert included.items() <= small["wheel"]["force-include"].items()


def test_analyze_imports_only_what_it_needs(talk, tmp_path):
    slow = "matplotlib scipy.signal jsonschema rich"
    done = run_without(slow, "analyze", talk.path, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    assert list(tmp_path.glob("*/report.html"))


@pytest.mark.parametrize("arguments", [["run"], ["export", "."]])
def test_a_command_that_needs_more_says_what_to_install(arguments):
    done = run_without("", *arguments)
    assert done.returncode == 1
    assert "Install the full breathline" in done.stderr


def test_the_teacher_says_what_to_install(talk, tmp_path):
    done = run_without("", "analyze", talk.path, "--out", tmp_path, "--model", "teacher")
    assert done.returncode == 1
    assert "`teacher` needs torch" in done.stderr
